#include "monte_carlo/processes/typical_rates.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// The nodes of the table along each axis.
const Eigen::Array3i nodes(32, 12, 10);

long index_of(const Eigen::Array3i& node) { return (1L * node[0] * nodes[1] + node[1]) * nodes[2] + node[2]; }

}  // namespace

TypicalRates::TypicalRates(const Importance& importance, const Pilot& pilot)
    : importance_(importance), table_(nodes.prod()) {
  for (const Leg& mode : pilot.modes)
    if (mode.band == 2) sound_ = std::max(sound_, mode.frequency / mode.wavevector.norm());
  std::vector<Known> modes;
  Eigen::Array3d end = Eigen::Array3d::Constant(-INFINITY);
  start_ = -end;
  for (const Pilot::Mode& mode : pilot.modes) {
    const double square = mode.frequency * mode.frequency;
    Known& known = modes.emplace_back(Known{place_of(mode.frequency, mode.wavevector, mode.velocity), {}});
    known.entry << (mode.tally.whole - mode.added).max(0) / square, mode.friction / square, mode.added;
    start_ = start_.min(known.place);
    end = end.max(known.place);
  }
  step_ = (end - start_).max(1e-3) / (nodes - 1).cast<double>();
  parallel_for(nodes[0], [&](long first) {
    for (Eigen::Array3i node(static_cast<int>(first), 0, 0); node[1] < nodes[1]; ++node[1])
      for (node[2] = 0; node[2] < nodes[2]; ++node[2])
        table_[index_of(node)] = mean_near(modes, start_ + step_ * node.cast<double>());
  });
}

// An optical mode's phase speed has no upper bound, and its group speed no lower one. Far from that of sound, they
// tell nothing more.
Eigen::Array3d TypicalRates::place_of(double frequency, const Vector3& q, const Vector3& velocity) const {
  return {std::log(frequency), std::log(std::min(frequency / q.norm(), 1.5 * sound_)),
          std::log(velocity.norm() + 0.1 * sound_)};
}

// The weights are a Gaussian, which is widened where it would reach too few modes that have shown a process.
TypicalRates::Entry TypicalRates::mean_near(const std::vector<Known>& modes, const Eigen::Array3d& place) {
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
    const double weight = std::exp(-exponent);
    total += weight;
    sum += weight * mode.entry;
  }
  return sum / total;
}

ModeRates TypicalRates::operator()(double frequency, const Vector3& q, const Vector3& velocity) const {
  const Eigen::Array3d last = (nodes - 1).cast<double>();
  const Eigen::Array3d place = ((place_of(frequency, q, velocity) - start_) / step_).max(0).min(last);
  const Eigen::Array3i below = place.cast<int>().min(nodes - 2);
  Entry entry = Entry::Zero();
  for (int corner = 0; corner < 8; ++corner) {
    const Eigen::Array3i node = below + Eigen::Array3i(corner / 4, corner / 2 % 2, corner % 2);
    entry += (1 - (place - node.cast<double>()).abs()).prod() * table_[index_of(node)];
  }
  const double square = frequency * frequency;
  const AtAnchors added = entry.rightCols<1>();
  // A rate of 1/s stands for none at all.
  return {square * entry.col(0) + added + 1,
          square * entry.middleCols<Importance::losses>(1) + importance_.friction(added, q)};
}

}  // namespace viscoheat
