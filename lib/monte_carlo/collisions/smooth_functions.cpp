#include "monte_carlo/collisions/smooth_functions.hpp"

namespace viscoheat {
namespace {

constexpr int most_rows = 7;
constexpr double warmest = 20;  // ħω/k_BT, beyond which the hats are flat
constexpr double weight_per_square_interval = 192, fewest_intervals = 5, most_intervals = 20;

// The plain features: q, |ω|v, q ⊗ v and ω.
constexpr int plain_wavevector = 0, plain_flux = 3, plain_tensor = 6, plain_energy = 15, plain_count = 16;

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

Features::Features(const std::vector<Block>& blocks) {
  for (const Block& block : blocks) {
    Range& range = ranges_.emplace_back(Range{0, block.representation().dimension(), values_, products_});
    const auto add = [&](const Eigen::MatrixXd& factors, int first_plain) {
      for (int row = 0; row < factors.rows(); ++row)
        for (int column = 0; column < factors.cols(); ++column)
          if (std::abs(factors(row, column)) > 1e-14)
            terms_.push_back({range.value(range.count, row), first_plain + column, factors(row, column)});
      ++range.count;
    };
    if (block.holds_energy()) add(Eigen::MatrixXd::Ones(1, 1), plain_energy);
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
  Values values = Values::Zero(values_);
  for (const Term& term : terms_) values[term.value] += term.factor * plain[term.plain];
  return values;
}

void Features::multiply(const double* left, const double* right, double* products) const {
  for (const Range& range : ranges_)
    for (int a = 0; a < range.count; ++a)
      for (int b = 0; b < range.count; ++b) {
        double sum = 0;
        for (int p = 0; p < range.dimension; ++p) sum += left[range.value(a, p)] * right[range.value(b, p)];
        products[range.product(a, b)] = sum;
      }
}

std::vector<Block> blocks_with_features(const Stars& points, const Phonons& phonons) {
  std::vector<Block> blocks;
  for (Block& block : blocks_of(points, phonons))
    if (!block.couplings().empty()) blocks.push_back(std::move(block));
  return blocks;
}

}  // namespace viscoheat
