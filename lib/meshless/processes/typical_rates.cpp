#include "meshless/processes/typical_rates.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

Eigen::Array2d logarithms(double frequency, const Vector3& q) {
  return {std::log(frequency), std::log(frequency / q.norm())};
}

}  // namespace

TypicalRates::TypicalRates(const Importance& importance, const Pilot& pilot)
    : importance_(importance), table_(1L * frequencies * speeds) {
  std::vector<Known> modes;
  Eigen::Array2d end = Eigen::Array2d::Constant(-INFINITY);
  start_ = -end;
  for (std::size_t n = 0; n < pilot.points.size(); ++n)
    for (int band = 0; band < pilot.points[n].modes.bands(); ++band) {
      const PointToSample& point = pilot.points[n];
      const Tally& tally = pilot.tallies[n][band];
      const double frequency = point.modes.frequency[band], square = frequency * frequency;
      Known& mode = modes.emplace_back(Known{logarithms(frequency, point.modes.wavevector), {}});
      mode.entry << (tally.whole - point.added[band]).max(0) / square, tally.friction / square, point.added[band];
      start_ = start_.min(mode.place);
      // The phase speed of an optical mode has no bound. All that are well above that of sound count as one.
      end = end.max(Eigen::Array2d(mode.place[0], band < 3 ? mode.place[1] + 0.5 : end[1]));
    }
  step_ = (end - start_) / Eigen::Array2d(frequencies - 1, speeds - 1);
  for (Known& mode : modes) mode.place = mode.place.min(end);
  parallel_for(std::ssize(table_), [&](long n) {
    const std::ldiv_t steps = std::ldiv(n, speeds);
    table_[n] = mean_near(modes, start_ + step_ * Eigen::Array2d(steps.quot, steps.rem));
  });
}

// The weights are a Gaussian, which is widened where it would reach too few modes that have shown a process.
TypicalRates::Entry TypicalRates::mean_near(const std::vector<Known>& modes, const Eigen::Array2d& place) {
  constexpr double least_width = 0.2;
  constexpr int fewest = 6;
  std::vector<double> squares;
  for (const Known& mode : modes)
    if (mode.entry(anchor_count - 1, 0) > 0) squares.push_back((mode.place - place).square().sum());
  double square_width = INFINITY;
  if (squares.size() > fewest) {
    std::nth_element(squares.begin(), squares.begin() + fewest, squares.end());
    square_width = std::max(least_width * least_width, squares[fewest]);
  }
  Entry sum = Entry::Zero();
  double total = 0;
  for (const Known& mode : modes) {
    const double exponent = (mode.place - place).square().sum() / square_width;
    if (exponent > 20) continue;
    total += std::exp(-exponent);
    sum += std::exp(-exponent) * mode.entry;
  }
  return sum / total;
}

ModeRates TypicalRates::operator()(double frequency, const Vector3& q) const {
  const Eigen::Array2d last(frequencies - 1, speeds - 1);
  const Eigen::Array2d place = ((logarithms(frequency, q) - start_) / step_).max(0).min(last);
  const Eigen::Array2d below = place.floor().min(last - 1), up = place - below, down = 1 - up;
  const Entry *lower = &table_[std::lround(below[0] * speeds + below[1])], *upper = lower + speeds;
  const Entry entry =
      down[0] * (down[1] * lower[0] + up[1] * lower[1]) + up[0] * (down[1] * upper[0] + up[1] * upper[1]);
  const double square = frequency * frequency;
  const AtAnchors added = entry.rightCols<1>();
  // A rate of 1/s stands for none at all.
  return {square * entry.col(0) + added + 1,
          square * entry.middleCols<Importance::losses>(1) + importance_.friction(added, q)};
}

}  // namespace viscoheat
