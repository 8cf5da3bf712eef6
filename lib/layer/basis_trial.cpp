#include "layer/basis_trial.hpp"

namespace viscoheat {

using Eigen::MatrixXd;
using Eigen::VectorXd;

void LayerBasis::Trial::choose_depths(double reach, double shift) {
  constexpr double step = 1.7;  // twice this raises the estimates of the test stacks up to 2.5 times; half gains little
  const LayerShape& shape = basis_.shape_;
  const double light = shape.absorption_depth.value_or(0), half = shape.thickness / 2,
               path = basis_.gas_.typical_path();
  const double deepest = std::min(half, 2 * std::max(reach, light)),
               span = std::log(10 * deepest / std::min({deepest, path, light > 0 ? light : path}));
  const int count = std::min(static_cast<int>(std::ceil(span / step)), 9);
  for (int n = 0; n < count; ++n) {
    const double distance = deepest * std::exp(-(n + shift) * span / count), width = distance * span / count;
    depths_.push_back({distance, distance, width});
    if (std::isfinite(half) && (deepest == half || shape.supported))
      depths_.push_back({shape.thickness - distance, distance, width});
  }
}

LayerBasis::Trial::Trial(const LayerBasis& basis, double k, Complex s, Load load, std::size_t setting, double shift)
    : basis_(basis), k_(k), s_(s) {
  const LayerEquations equations = basis.equations();
  std::vector<Eigen::MatrixXcd> fields;
  for (int sign = 1; sign >= (equations.mirrored ? 1 : -1); sign -= 2) {
    const LayerWaves waves(equations, basis.shape_, sign * k, s);
    const LayerWaves::Flow flow = waves.flow(load, setting);
    if (sign > 0) choose_depths(waves.reach(), shift);
    for (const Depth& place : depths_) fields.push_back(waves.at(flow, place.depth));
    absorbed_ = flow.absorbed;
    impedance_ = std::abs(flow.impedance);
  }
  for (const int part : {0, 1}) take_coordinates(part, fields);
  for (std::size_t f = 0; f < basis.families_.size(); ++f)
    corrections_.emplace_back(basis.gas_.size(), 4 * count() / std::ssize(basis.families_));
  sums_ = summed_over_rows(basis.gas_.size(), [&](long first, long rows) { return correct(first, rows); });
}

double LayerBasis::Trial::gain(long column) const {
  return std::hypot(sums_[0](column, 0), sums_[0](column, 1)) * depths_[column % count()].width / impedance_;
}

double LayerBasis::Trial::error() const {
  double sum = 0;
  for (long column = 0; column < 4 * count(); ++column) sum += gain(column);
  return sum;
}

Eigensystem LayerBasis::Trial::directions(std::size_t family) const {
  const MatrixXd &known = sums_[2 * family + 1], &squares = sums_[2 * family + 2];
  const MatrixXd beyond = squares - overlaps(known, known);
  VectorXd scales = VectorXd::Zero(beyond.rows());
  for (long n = 0; n < scales.size(); ++n)
    if (beyond(n, n) > 1e-12 * squares(n, n)) scales[n] = std::sqrt(gain(family * 2 * count() + n) / beyond(n, n));
  Eigensystem system = eigensystem(scaled_rows(scales, scaled_rows(scales, beyond).transpose()));
  system.vectors = scaled_rows(scales, system.vectors);
  return system;
}

void LayerBasis::Trial::take_coordinates(int part, const std::vector<Eigen::MatrixXcd>& fields) {
  const Family& family = basis_.families_[home_of(part)];
  const long half = fields.front().rows() / 2, size = family.space.size(), first = part * (half - size);
  MatrixXd values(size, 8 * count());
  for (long block = 0; block < 8; ++block) {
    const bool odd = block % 4 > 1, in_w = odd == (first == 0);
    for (long n = 0; n < count(); ++n)
      for (long i = 0; i < size; ++i) {
        const auto entry = [&](long field) { return fields[field]((in_w ? half : 0) + first + i, block / 4); };
        const Complex value = size < half ? entry(n) : (entry(n) + (1 - 2.0 * part) * entry(count() + n)) / 2.0;
        values(i, block * count() + n) = block % 2 == 0 ? value.real() : value.imag();
      }
  }
  const FoldedGas::Family& gas = basis_.gas_.families[home_of(part)];
  const MatrixXd& own = coordinates_.emplace_back(product(family.scaling, values));
  scattered_.push_back(product(gas.even.kernel, product(family.space.moments(false), own.leftCols(2 * count()))));
  scattered_.push_back(
      product(gas.odd.kernel, product(family.space.moments(true), own.middleCols(2 * count(), 2 * count()))));
}

Matrices LayerBasis::Trial::correct(long first, long rows) {
  Matrices fields, arriving, sums = {MatrixXd::Zero(4 * count(), 2)};
  for (const int part : {0, 1}) {
    const FoldedGas::Family& scattering = basis_.gas_.families[home_of(part)];
    fields.push_back(
        product(basis_.families_[home_of(part)].space.columns().middleRows(first, rows), coordinates_[part]));
    arriving.push_back(product(scattering.even.basis.middleRows(first, rows), scattered_[2 * part]));
    arriving.push_back(product(scattering.odd.basis.middleRows(first, rows), scattered_[2 * part + 1]));
  }
  for (long n = 0; n < count(); ++n) correct_at(n, first, fields, arriving, sums[0]);
  for (std::size_t f = 0; f < corrections_.size(); ++f) {
    const MatrixXd own = corrections_[f].middleRows(first, rows);
    sums.push_back(overlaps(basis_.families_[f].space.columns().middleRows(first, rows), own));
    sums.push_back(overlaps(own, own));
  }
  return sums;
}

void LayerBasis::Trial::correct_at(long n, long first, const Matrices& fields, const Matrices& arriving,
                                   MatrixXd& gains) {
  const FoldedGas& gas = basis_.gas_;
  const LayerShape& shape = basis_.shape_;
  const Depth& place = depths_[n];
  const double away = place.depth == place.distance ? 1 : -1,
               heating = absorbed_ == 0 ? 0
                                        : std::exp(-place.depth / *shape.absorption_depth) /
                                              (shape.heated_depth() * specific_heat_);
  const long step = count();
  for (long row = 0; row < fields[0].rows(); ++row) {
    const auto entry = [&](const MatrixXd& blocks, long block) {
      return Complex(blocks(row, block * step + n), blocks(row, (block + 1) * step + n));
    };
    const long mode = first + row;
    const double speed = gas.across[mode], flight = k_ * gas.along[mode];
    const auto flown = [&](Complex value) { return Complex(-flight * value.imag(), flight * value.real()); };
    const Complex rate = s_ + gas.rates[mode], damping = rate + speed / place.distance;
    std::array<Complex, 2> leaving, coming;
    for (const int part : {0, 1}) {
      const MatrixXd &own = fields[part], &other = fields[1 - part];
      const Complex even = speed * entry(own, odd_slope) + flown(entry(other, odd_value)) +
                           rate * entry(own, even_value) - entry(arriving[2 * part], 0) -
                           (1 - part) * heating * gas.heat[mode],
                    odd = speed * entry(own, even_slope) + flown(entry(other, even_value)) +
                          rate * entry(own, odd_value) - entry(arriving[2 * part + 1], 0);
      leaving[part] = even + away * odd;
      coming[part] = even - away * odd;
    }
    const Complex scale = over(1, damping * damping + flight * flight);
    for (const int part : {0, 1}) {
      const Complex correction = scale * (damping * coming[part] + away * flown(coming[1 - part]));
      for (const int imaginary : {0, 1}) {
        const long column = (2 * part + imaginary) * step + n;
        const double value = imaginary == 0 ? correction.real() : correction.imag();
        corrections_[home_of(part)](mode, column - home_of(part) * 2 * step) = value;
        gains(column, 0) += value * leaving[part].real();
        gains(column, 1) += value * leaving[part].imag();
      }
    }
  }
}

}  // namespace viscoheat
