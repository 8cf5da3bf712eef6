#include "monte_carlo/collisions/smooth_functions.hpp"

#include "algebra/simd.hpp"

namespace viscoheat {
namespace {

constexpr int most_rows = 7;
constexpr double warmest = 20;  // ħω/k_BT, beyond which the hats are flat
constexpr double weight_per_square_interval = 192, fewest_intervals = 5, most_intervals = 20;

// The plain features: q, |ω|v, q ⊗ v, ω and 1.
constexpr int plain_wavevector = 0, plain_flux = 3, plain_tensor = 6, plain_energy = 15, plain_number = 16,
              plain_count = 17;

template <int Dimension>
void scalar_products(int count, const double* left, const double* right, double* products) {
  using Feature = Eigen::Map<const Eigen::Matrix<double, Dimension, 1>>;
  for (long a = 0; a < count; ++a)
    for (long b = 0; b < count; ++b) *products++ = Feature(left + a * Dimension).dot(Feature(right + b * Dimension));
}

}  // namespace

Hats::Hats(const Phonons& phonons, double temperature) {
  const double top = std::min(phonons.highest_frequency(), warmest * boltzmann * temperature / hbar);
  const double spacing = std::sqrt(top) / std::clamp(std::sqrt(phonons.total_weight() / weight_per_square_interval),
                                                     fewest_intervals, most_intervals);
  const int rows = std::min(phonons.bands(), most_rows);
  for (int row = 0; row < rows; ++row) {
    double lowest = top, highest = 0;
    for (const IrreduciblePoint& point : phonons.points) {
      lowest = std::min(lowest, point.frequency[row]);
      highest = std::max(highest, point.frequency[row + 1 < rows ? row : point.bands() - 1]);
    }
    const double length = std::sqrt(std::min(highest, top)) - std::sqrt(lowest);
    const auto intervals = static_cast<int>(std::lround(length / spacing));
    rows_.push_back({size_, intervals, std::sqrt(lowest), intervals > 0 ? intervals / length : 0});
    size_ += intervals + 1;
  }
}

Features::Features(const std::vector<Block>& blocks)
    : factors_(Eigen::MatrixXd::Zero(Values::MaxRowsAtCompileTime, plain_count)) {
  for (const Block& block : blocks) {
    Range& range = ranges_.emplace_back(Range{0, block.representation().dimension(), values_, products_});
    const auto add = [&](const Eigen::MatrixXd& factors, int first_plain) {
      factors_.block(range.value(range.count, 0), first_plain, factors.rows(), factors.cols()) = factors;
      ++range.count;
    };
    if (block.holds_energy())
      for (const int plain : {plain_energy, plain_number}) add(Eigen::MatrixXd::Ones(1, 1), plain);
    for (const Eigen::MatrixXd& coupling : block.couplings()) {
      if (block.representation().parity > 0) {
        add(coupling.rightCols(9), plain_tensor);
        continue;
      }
      add(coupling.leftCols(3), plain_wavevector);
      add(coupling.leftCols(3), plain_flux);
    }
    values_ += range.count * range.dimension;
    products_ += range.count * range.count;
  }
}

Features::Values Features::at(const Leg& leg) const {
  Eigen::Matrix<double, plain_count, 1> plain;
  plain.segment<3>(plain_wavevector) = leg.wavevector;
  plain.segment<3>(plain_flux) = std::abs(leg.frequency) * leg.velocity;
  Matrix3::Map(&plain[plain_tensor]) = std::copysign(1.0, leg.frequency) * leg.velocity * leg.wavevector.transpose();
  plain[plain_energy] = leg.frequency;
  plain[plain_number] = std::copysign(terahertz, leg.frequency);
  Values values(values_);
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    for (int first = 0; first < values_; first += S::width) {
      typename S::Vector sum{};
      for (int n = 0; n < plain_count; ++n) sum += plain[n] * S::load(&factors_(first, n));
      S::store(values.data() + first, sum);
    }
  });
  return values;
}

void Features::multiply(const double* left, const double* right, double* products) const {
  for (const Range& range : ranges_) {
    const double *first = left + range.first_value, *second = right + range.first_value;
    double* target = products + range.first_product;
    if (range.dimension == 1) scalar_products<1>(range.count, first, second, target);
    if (range.dimension == 2) scalar_products<2>(range.count, first, second, target);
    if (range.dimension == 3) scalar_products<3>(range.count, first, second, target);
  }
}

std::vector<Block> blocks_with_features(const Stars& points, const Phonons& phonons) {
  std::vector<Block> blocks;
  for (Block& block : blocks_of(points, phonons))
    if (!block.couplings().empty()) blocks.push_back(std::move(block));
  return blocks;
}

}  // namespace viscoheat
