// The constants here were tuned to guess the lifetimes that carry κ and μ in graphite, with each mode left out in
// turn. They change the time of a run, and not its result.
#include "monte_carlo/processes/typical_rates.hpp"

#include <nanoflann.hpp>

namespace viscoheat {

struct TypicalRates::Places {
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

  explicit Places(Rows given) : rows(std::move(given)), tree(3, std::cref(rows)) {}

  Rows rows;
  nanoflann::KDTreeEigenMatrixAdaptor<Rows, 3, nanoflann::metric_L2_Simple> tree;
};

TypicalRates::TypicalRates(const Importance& importance, const Pilot& pilot) : importance_(importance) {
  for (const Leg& mode : pilot.modes)
    if (mode.band == 2) sound_ = std::max(sound_, mode.frequency / mode.wavevector.norm());
  Places::Rows rows(pilot.modes.size(), 3);
  for (const Pilot::Mode& mode : pilot.modes) {
    const Tally& tally = mode.tally;
    const double square = mode.frequency * mode.frequency, partners = static_cast<double>(tally.partners);
    const double to_one = partners / square / square;
    rows.row(std::ssize(known_)) = place_of(mode.frequency, mode.wavevector, mode.velocity);
    known_.push_back({((tally.whole - mode.added).max(0) / square).sqrt().sqrt(), mode.added.sqrt().sqrt(),
                      tally.friction / square, to_one * (tally.variance - tally.four_phonon_variance).max(0),
                      to_one / tally.spacing * tally.four_phonon_variance, partners, tally.spacing});
  }
  places_ = std::make_unique<Places>(std::move(rows));
}

TypicalRates::~TypicalRates() = default;

// The phase speed counts most: a long wave can only be absorbed by a mode that outruns it, so its rate drops sharply at
// certain speeds. An optical mode's phase speed has no upper bound, and its group speed no lower one. Far from that of
// sound, they tell nothing more.
Vector3 TypicalRates::place_of(double frequency, const Vector3& q, const Vector3& velocity) const {
  return {1.5 * std::log(frequency), 8 * std::log(std::min(frequency / q.norm(), 1.5 * sound_)),
          2 * std::log(velocity.norm() + 0.1 * sound_)};
}

// It is the lifetimes that matter, so a plain mean of the linewidths would follow the wrong neighbours. That of their
// fourth roots is near the geometric one, and can bear a mode that has shown no process. The friction is a plain mean,
// and a wider one, since it rests on rarer processes.
ModeRates TypicalRates::operator()(double frequency, const Vector3& q, const Vector3& velocity) const {
  constexpr int neighbours = 14;
  std::array<Eigen::Index, neighbours> nearest{};
  Eigen::Array<double, neighbours, 1> squares;
  places_->tree.query(place_of(frequency, q, velocity).data(), neighbours, nearest.data(), squares.data());
  Eigen::Array<double, neighbours, 1> wide = 1.001 - squares / (squares[neighbours - 1] + 1e-300), narrow = wide.cube();
  wide /= wide.sum();
  narrow /= narrow.sum();
  Known mean{AtAnchors::Zero(), AtAnchors::Zero(), Importance::Friction::Zero(), {}, {}, 0, 0};
  for (int n = 0; n < neighbours; ++n) {
    const Known& known = known_[nearest.at(n)];
    mean.root_of_linewidth += narrow[n] * known.root_of_linewidth;
    mean.root_of_added += narrow[n] * known.root_of_added;
    mean.friction += wide[n] * known.friction;
  }
  const double square = frequency * frequency;
  const AtAnchors added = mean.root_of_added.square().square();
  // A rate of 1/s stands for none at all.
  return {square * mean.root_of_linewidth.square().square() + added + 1,
          square * mean.friction + importance_.friction(added, q)};
}

// Now and then a process has a box of almost no width, and a huge rate. It tells nothing of the other modes, so the
// largest variance is cut down to the next. And where the modes truly differ, the variance is that of the largest, and
// is scaled down to one of the mean linewidth.
TypicalRates::Pooled TypicalRates::pooled(const Leg& mode) const {
  constexpr int neighbours = 40;
  std::array<Eigen::Index, neighbours> nearest{};
  std::array<double, neighbours> squares{};
  places_->tree.query(place_of(mode.frequency, mode.wavevector, mode.velocity).data(), neighbours, nearest.data(),
                      squares.data());
  AtAnchors mean = AtAnchors::Zero(), true_square = mean, variance = mean, of_triples = mean, largest = mean,
            second = mean;
  double total = 0;
  for (const Eigen::Index index : nearest) total += std::sqrt(known_[index].partners);
  for (const Eigen::Index index : nearest) {
    const Known& known = known_[index];
    const double weight = std::sqrt(known.partners) / total;
    const AtAnchors linewidth = known.root_of_linewidth.square().square();
    mean += weight * linewidth;
    true_square += weight * (linewidth.square() - (known.variance + known.spacing * known.of_triples) / known.partners);
    of_triples += weight * known.of_triples;
    variance += weight * known.variance;
    second = second.max(largest.min(weight * known.variance));
    largest = largest.max(weight * known.variance);
  }
  const double square = mode.frequency * mode.frequency;
  const AtAnchors scale = square * square * (true_square > mean.square()).select(mean.square() / true_square, 1);
  return {square * mean, scale * (variance - largest + second).max(0), scale * of_triples};
}

}  // namespace viscoheat
