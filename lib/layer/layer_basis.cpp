#include "layer/layer_basis.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/quasi_random.hpp"
#include "boltzmann/moving_modes.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"

namespace viscoheat {

/// A place at which the equation is checked.
struct TrialDepth {
  double depth, distance, width;  // from the top; from the nearer face; of the slice that it stands for
};

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr long most_added = 10, rows_at_once = 256, stripes = 16;
constexpr int passes_in_a_row = 5, max_trials = 400;

using Matrices = std::vector<MatrixXd>;

/// The sum of `body(first row, count)` over all rows, in pieces that fit in the cache. Threads do not change it.
Matrices summed_over_rows(long rows, const std::function<Matrices(long, long)>& body) {
  const auto add = [](Matrices& sum, Matrices part) {
    if (sum.empty()) return sum.swap(part);
    for (std::size_t n = 0; n < part.size(); ++n) sum[n] += part[n];
  };
  const long pieces = (rows + rows_at_once - 1) / rows_at_once;
  std::vector<Matrices> parts(stripes);
  parallel_for(stripes, [&](long stripe) {
    for (long piece = stripe * pieces / stripes; piece < (stripe + 1) * pieces / stripes; ++piece)
      add(parts[stripe], body(piece * rows_at_once, std::min(rows_at_once, rows - piece * rows_at_once)));
  });
  Matrices sum;
  for (Matrices& part : parts) add(sum, std::move(part));
  return sum;
}

/// Adds the last columns of a symmetric matrix, and with them its last rows.
void append_border(MatrixXd& matrix, const MatrixXd& border) {
  matrix.conservativeResize(border.rows(), border.rows());
  matrix.rightCols(border.cols()) = border;
  matrix.bottomRows(border.cols()) = MatrixXd(border.transpose());
}

/// Even steps of the logarithm from each face on. `shift` moves them by a share of a step.
std::vector<TrialDepth> trial_depths(const LayerShape& shape, double reach, double path, double shift) {
  constexpr double step = 1.7;
  const double light = shape.absorption_depth.value_or(0), half = shape.thickness / 2;
  const double deepest = std::min(half, 2 * std::max(reach, light)),
               span = std::log(10 * deepest / std::min({deepest, path, light > 0 ? light : path}));
  const int count = std::min(static_cast<int>(std::ceil(span / step)), 9);
  std::vector<TrialDepth> depths;
  for (int n = 0; n < count; ++n) {
    const double distance = deepest * std::exp(-(n + shift) * span / count), width = distance * span / count;
    depths.push_back({distance, distance, width});
    if (std::isfinite(half) && (deepest == half || shape.supported))
      depths.push_back({shape.thickness - distance, distance, width});
  }
  return depths;
}

}  // namespace

/// What one solution lacks. The error of its impedance is the residual of the modes that fly away from a face, times
/// the error of those that fly towards it in the solution for −k. So it is enough to mend the second kind, which are
/// smooth, while the first may carry the face's pattern far into the layer.
///
/// A solution has a part that is even in k and one that is odd, and each lies in its own family if there are two.
class LayerBasis::Trial {
 public:
  Trial(const LayerBasis& basis, double k, Complex s, Load load, double shift) : basis_(basis), k_(k), s_(s) {
    const LayerEquations equations = basis.equations();
    std::vector<Eigen::MatrixXcd> fields;
    for (int sign = 1; sign >= (equations.mirrored ? 1 : -1); sign -= 2) {
      const LayerWaves waves(equations, basis.shape_, sign * k, s);
      const LayerWaves::Flow flow = waves.flow(load);
      if (sign > 0) depths_ = trial_depths(basis.shape_, waves.reach(), basis.gas_.typical_path(), shift);
      for (const TrialDepth& place : depths_) fields.push_back(waves.at(flow, place.depth));
      absorbed_ = flow.absorbed;
      impedance_ = std::abs(flow.impedance);
    }
    for (const int part : {0, 1}) take_coordinates(part, fields);
    for (std::size_t f = 0; f < basis.families_.size(); ++f)
      corrections_.emplace_back(basis.gas_.size(), 4 * count() / std::ssize(basis.families_));
    sums_ = summed_over_rows(basis.gas_.size(), [&](long first, long rows) { return correct(first, rows); });
  }

  /// The relative error of the impedance.
  double error() const {
    double sum = 0;
    for (long column = 0; column < 4 * count(); ++column) sum += gain(column);
    return sum;
  }

  /// The main directions of a family's corrections beyond the basis, as mixtures of them, and the error that each
  /// mends.
  Eigensystem directions(std::size_t family) const {
    const MatrixXd &known = sums_[2 * family + 1], &squares = sums_[2 * family + 2];
    const MatrixXd beyond = squares - overlaps(known, known);
    VectorXd scales = VectorXd::Zero(beyond.rows());
    for (long n = 0; n < scales.size(); ++n)
      if (beyond(n, n) > 1e-12 * squares(n, n)) scales[n] = std::sqrt(gain(family * 2 * count() + n) / beyond(n, n));
    Eigensystem system = eigensystem(scaled_rows(scales, scaled_rows(scales, beyond).transpose()));
    system.vectors = scaled_rows(scales, system.vectors);
    return system;
  }

  MatrixXd mixed(std::size_t family, const MatrixXd& mixtures) const { return product(corrections_[family], mixtures); }

 private:
  long count() const { return std::ssize(depths_); }
  std::size_t home_of(int part) const { return part * (basis_.families_.size() - 1); }
  /// The columns are in blocks with one for each depth: the real and imaginary correction of each part.
  double gain(long column) const {
    return std::hypot(sums_[0](column, 0), sums_[0](column, 1)) * depths_[column % count()].width / impedance_;
  }

  /// Blocks of columns again: the real and imaginary part of e, those of o, and then the slopes of all four.
  void take_coordinates(int part, const std::vector<Eigen::MatrixXcd>& fields) {
    const Family& family = basis_.families_[home_of(part)];
    const long half = fields.front().rows() / 2, size = family.columns.cols(), first = part * (half - size);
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
    const FoldedGas& gas = basis_.gas_;
    const MatrixXd& own = coordinates_.emplace_back(product(family.scaling, values));
    scattered_.push_back(product(gas.even.kernel, product(family.even_moments, own.leftCols(2 * count()))));
    scattered_.push_back(
        product(gas.odd.kernel, product(family.odd_moments, own.middleCols(2 * count(), 2 * count()))));
  }

  /// What each column would mend, as a complex number. Then, for each family, the overlaps of its columns with the
  /// basis and with each other.
  Matrices correct(long first, long rows) {
    Matrices fields, arriving, sums = {MatrixXd::Zero(4 * count(), 2)};
    for (const int part : {0, 1}) {
      const FoldedGas::Family& scattering = basis_.gas_.families[home_of(part)];
      fields.push_back(product(basis_.families_[home_of(part)].columns.middleRows(first, rows), coordinates_[part]));
      arriving.push_back(product(scattering.even.middleRows(first, rows), scattered_[2 * part]));
      arriving.push_back(product(scattering.odd.middleRows(first, rows), scattered_[2 * part + 1]));
    }
    for (long n = 0; n < count(); ++n) correct_at(n, first, fields, arriving, sums[0]);
    for (std::size_t f = 0; f < corrections_.size(); ++f) {
      const MatrixXd own = corrections_[f].middleRows(first, rows);
      sums.push_back(overlaps(basis_.families_[f].columns.middleRows(first, rows), own));
      sums.push_back(overlaps(own, own));
    }
    return sums;
  }

  /// A correction is a residual over the rate at which its mode would damp it within the distance to the face.
  void correct_at(long n, long first, const Matrices& fields, const Matrices& arriving, MatrixXd& gains) {
    const FoldedGas& gas = basis_.gas_;
    const LayerShape& shape = basis_.shape_;
    const TrialDepth& place = depths_[n];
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
        const Complex even = speed * entry(own, 6) + flown(entry(other, 2)) + rate * entry(own, 0) -
                             entry(arriving[2 * part], 0) - (1 - part) * heating * gas.heat[mode],
                      odd = speed * entry(own, 4) + flown(entry(other, 0)) + rate * entry(own, 2) -
                            entry(arriving[2 * part + 1], 0);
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

  const LayerBasis& basis_;
  double k_, specific_heat_ = basis_.gas_.heat.squaredNorm(), absorbed_ = 0, impedance_ = 0;
  Complex s_;
  std::vector<TrialDepth> depths_;
  Matrices coordinates_, scattered_, corrections_, sums_;
};

LayerBasis::LayerBasis(FoldedGas gas, const LayerShape& shape, Coverage coverage)
    : gas_(std::move(gas)), shape_(shape), coverage_(std::move(coverage)), families_(gas_.families.size()) {
  for (Family& family : families_) family.columns.resize(gas_.size(), 0);
  append(0, gas_.heat);
  const std::array<std::size_t, 2> homes = {0, families_.size() - 1};
  std::array<MatrixXd, 2> bulk;
  parallel_for(2, [&](long n) {
    const VectorXd drive = gas_.heat.cwiseProduct(n == 0 ? gas_.across : gas_.along);
    bulk.at(n) = relaxed(gas_.rates, gas_.families[homes.at(n)].odd, gas_.odd.kernel, drive);
    append_columns(bulk.at(n), drive);
  });
  for (int n = 0; n < 2; ++n) append(homes.at(n), bulk.at(n));
}

void LayerBasis::append(std::size_t f, MatrixXd more) {
  Family& family = families_[f];
  const long rows = gas_.size(), before = family.columns.cols();
  for (long n = 0; n < more.cols(); ++n) more.col(n) /= std::max(more.col(n).norm(), 1e-300);
  for (const double least : {1e-13, 0.1}) {
    const Matrices sums = summed_over_rows(rows, [&](long first, long count) {
      return Matrices{overlaps(family.columns.middleRows(first, count), more.middleRows(first, count)),
                      overlaps(more.middleRows(first, count), more.middleRows(first, count))};
    });
    const Eigensystem beyond = eigensystem(sums[1] - overlaps(sums[0], sums[0]));
    MatrixXd turn(more.cols(), 0);
    for (long n = beyond.values.size() - 1; n >= 0 && beyond.values[n] > least; --n)
      append_columns(turn, beyond.vectors.col(n) / std::sqrt(beyond.values[n]));
    if (turn.cols() == 0) return;
    const MatrixXd known = product(sums[0], turn);
    MatrixXd next(rows, turn.cols());
    summed_over_rows(rows, [&](long first, long count) {
      next.middleRows(first, count) =
          product(more.middleRows(first, count), turn) - product(family.columns.middleRows(first, count), known);
      return Matrices();
    });
    more.swap(next);
  }
  append_columns(family.columns, more);

  const MatrixXd& partner = families_[families_.size() - 1 - f].columns;
  const Matrices sums = summed_over_rows(rows, [&](long first, long count) {
    const MatrixXd own = more.middleRows(first, count);
    const auto between = [&](const MatrixXd& left, const VectorXd& weights) {
      return overlaps(left.middleRows(first, count), scaled_rows(weights.segment(first, count), own));
    };
    return Matrices{between(family.columns, gas_.rates), between(family.columns, gas_.across),
                    between(partner, gas_.along), overlaps(gas_.families[f].even.middleRows(first, count), own),
                    overlaps(gas_.families[f].odd.middleRows(first, count), own)};
  });
  append_border(family.rates, sums[0]);
  append_border(family.across, sums[1]);
  along_.conservativeResize(families_.front().columns.cols(), families_.back().columns.cols());
  if (f == 0) along_.bottomRows(more.cols()) = MatrixXd(sums[2].transpose());
  if (f + 1 == families_.size()) along_.middleCols(before, more.cols()) = sums[2];
  append_columns(family.even_moments, sums[3]);
  append_columns(family.odd_moments, sums[4]);

  const std::optional<MatrixXd> factor = cholesky_factor(family.across);
  if (!factor) fail("no mode moves across the layer: use a mesh with more points along its normal");
  family.scaling = over_transposed_factor(MatrixXd::Identity(factor->rows(), factor->rows()), *factor);
}

LayerEquations LayerBasis::equations(double rank_share) const {
  const bool mirrored = families_.size() == 2;
  const long front = families_.front().columns.cols(), back = families_.back().columns.cols(),
             size = mirrored ? front + back : front;
  const MatrixXd zero = MatrixXd::Zero(size, size), even_kernel = gas_.even.leading_kernel(rank_share),
                 odd_kernel = gas_.odd.leading_kernel(rank_share);
  LayerEquations result{zero, zero, zero, zero, mirrored, std::sqrt(gas_.heat.cwiseAbs2().dot(gas_.across))};
  for (long first = 0; const Family& family : families_) {
    const long count = family.columns.cols();
    if (count == 0) return result;
    const auto scaled = [&](const MatrixXd& term) { return overlaps(family.scaling, product(term, family.scaling)); };
    MatrixXd even = family.rates - overlaps(family.even_moments, product(even_kernel, family.even_moments));
    for (long n = 0; n < count && first == 0; ++n) even(0, n) = even(n, 0) = 0;  // energy is kept beyond rounding
    (first == 0 ? result.of_u : result.of_w).block(first, first, count, count) = scaled(even);
    (first == 0 ? result.of_w : result.of_u).block(first, first, count, count) =
        scaled(family.rates - overlaps(family.odd_moments, product(odd_kernel, family.odd_moments)));
    result.identity.block(first, first, count, count) = overlaps(family.scaling, family.scaling);
    first += count;
  }
  const MatrixXd along = overlaps(families_.front().scaling, product(along_, families_.back().scaling));
  result.along.block(0, size - back, front, back) = along;
  result.along.block(size - back, 0, back, front) = MatrixXd(along.transpose());
  return result;
}

double least_gain_to_add(std::vector<double> gains, double error, double goal) {
  std::sort(gains.rbegin(), gains.rend());
  gains.resize(std::min<std::size_t>(gains.size(), most_added));
  double least = 0;
  for (const double gain : gains) {
    least = gain;
    error -= gain;
    if (error <= goal / 3) break;
  }
  return std::max(least, goal / 100);
}

double LayerBasis::improve_at(double k, Complex s, Load load, double goal) {
  const Trial trial(*this, k, s, load, lot_of(subkey(0, trials_)));
  if (!std::isfinite(trial.error())) fail_unsound_matrix();
  if (trial.error() <= goal) return trial.error();
  std::vector<Eigensystem> directions;
  std::vector<double> gains;
  for (std::size_t f = 0; f < families_.size(); ++f) {
    directions.push_back(trial.directions(f));
    gains.insert(gains.end(), directions[f].values.begin(), directions[f].values.end());
  }
  const double least = least_gain_to_add(std::move(gains), trial.error(), goal);
  for (std::size_t f = 0; f < families_.size(); ++f) {
    const long count = (directions[f].values.array() >= least).count();
    if (count > 0) append(f, trial.mixed(f, directions[f].vectors.rightCols(count)));
  }
  return trial.error();
}

void LayerBasis::grow(double goal, long most) {
  const std::size_t rates = coverage_.omegas.size();
  for (int passed = 0, tried = 0; passed < passes_in_a_row * shape_.loads() && tried < max_trials && size() < most;) {
    // The points spread evenly, and after the first few the ends of the range come up as often as they matter.
    const Vector3 point = sobol_point(1, trials_);
    const double k = coverage_.grating.value_or(6.5 * point[0] * point[0] / coverage_.width);
    const auto n =
        static_cast<std::size_t>(std::clamp(1.2 * point[1] - 0.1, 0.0, 1 - 1e-9) * static_cast<double>(rates));
    const double allowed =
        goal / (coverage_.weight_of_wavenumber(k) * coverage_.weight_of_rate(n, k) * coverage_.magnification(n, k));
    const auto load = static_cast<Load>(trials_++ % shape_.loads());
    double error = INFINITY;
    for (int step = 0; step < 4 && error > 5 * allowed && size() < most; ++step, ++tried) {
      error = improve_at(k, coverage_.rate(n), load, allowed);
      passed = error <= allowed && step == 0 ? passed + 1 : 0;
    }
  }
}

}  // namespace viscoheat
