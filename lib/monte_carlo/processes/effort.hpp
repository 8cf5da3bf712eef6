// How many partners each mode is given, and how many of its processes are kept.
//
// Noise in a linewidth biases the lifetime, so each mode's relative variance is held below a bound. That falls as one
// over the number of partners, and what one partner alone would leave is the mode's difficulty. There are three steps:
//
// 1. Scouting. The partners are doubled until they show the difficulty, and how much the mode carries beside an average
//    point. The more it carries, the tighter is its bound. These two give the number of partners.
// 2. The scouting's processes are thrown away, since a sample that stops when it looks good enough is biased. Two
//    independent halves are drawn, whose difference shows the noise.
// 3. Most of their processes are tiny. A few of those are kept, with the weight of all.
//
// With four phonons, the point's share of triples is settled first, from what the pilot has seen of modes like its own.
#pragma once

#include "monte_carlo/processes/typical_rates.hpp"

namespace viscoheat {

/// The processes that are kept for one point.
struct PointProcesses {
  ProcessList all;
  std::vector<std::uint32_t> starts = {0};  // of each half of each band, and then the end

  /// Each half is an estimate of the whole.
  std::vector<SampledProcess> of(int band, int half) const {
    return processes_in({all.begin() + starts[2 * band + half], all.begin() + starts[2 * band + half + 1]});
  }
};

class Effort {
 public:
  /// The pilot's latest points give the average point.
  Effort(const CrystalTables& tables, const Accuracy& accuracy, const Pilot& pilot, const TypicalRates& typical);

  /// The first step alone. In both of these the finder has been set to the point.
  std::vector<Tally> scouted(const PointToSample& point, ProcessFinder& finder) const;
  /// All three.
  PointProcesses processes_of(const PointToSample& point, ProcessFinder& finder) const;

 private:
  /// A number for each diagonal component of κ, μ and D, at each anchor.
  using ByComponent = Eigen::Array<double, anchor_count, goal_components>;
  /// What the scouting concludes for a mode.
  struct Need {
    AtAnchors whole, resistive;  // bounds on the relative variances of its linewidth, and of what destroys momentum
    long partners;               // in each half
  };

  /// What a mode adds to each component, in the single-mode approximation.
  ByComponent parts_of(const ModeToSample& mode, const Tally& tally) const;
  /// The same over what an average point adds.
  ByComponent shares_of(const ModeToSample& mode, const Tally& tally) const;
  ByComponent average_point(std::span<const Pilot::Mode> modes) const;
  /// How many pairs there should be for each triple.
  double spacing_of(const PointToSample& point) const;
  Need need_of(const ModeToSample& mode, const Tally& tally) const;
  /// The third step, for one half. `lot` is a random number from 0 to 1.
  void keep(const ModeToSample& mode, const ProcessList& list, const Need& need, double lot,
            PointProcesses& kept) const;

  const CrystalTables& tables_;
  const TypicalRates& typical_;
  ByComponent bounds_;  // for a mode that carries as much as an average point
  ByComponent average_;
};

}  // namespace viscoheat
