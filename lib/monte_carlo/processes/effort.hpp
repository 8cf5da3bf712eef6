// How many partners each mode is given, and how many of its processes are kept.
//
// Noise in a linewidth biases the lifetime, so a mode's relative variance is held below a bound, which is the tighter
// the more the mode carries. A scouting run finds how many partners that takes. Its processes are thrown away, since a
// sample that stops when it looks good enough is biased. Then two independent halves are drawn, whose difference shows
// the noise.
#pragma once

#include <map>

#include "monte_carlo/processes/pilot.hpp"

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
  /// The pilot gives the totals against which a mode is judged.
  Effort(const CrystalTables& tables, double accuracy, const Pilot& pilot);

  PointProcesses processes_of(const PointToSample& point, ProcessFinder& finder) const;

 private:
  /// The relative variances that a mode may have: of its whole linewidth, and of the part that destroys momentum.
  struct Bounds {
    AtAnchors whole, resistive;
    double usual_partners = 0;  // what it would take, in both halves, if it were as hard to sample as most that matter
    bool needs_processes = false;  // the added rates are less than half of its linewidth
  };
  using Parts = Eigen::Array<double, anchor_count, Importance::flows + Importance::losses>;

  Parts parts_of(const ModeToSample& mode, const Tally& tally) const;
  Parts shares_of(const ModeToSample& mode, const Tally& tally) const;
  void set_difficulty(const Pilot& pilot);
  void set_single_rates(const Pilot& pilot);
  Bounds bounds_of(const ModeToSample& mode, const Tally& tally) const;
  std::vector<long> scouted(const PointToSample& point, ProcessFinder& finder, std::vector<Bounds>& bounds) const;
  void keep(const ModeToSample& mode, const ProcessList& list, long partners, const Bounds& bounds, double lot,
            PointProcesses& kept) const;

  const CrystalTables& tables_;
  double accuracy_;
  AtAnchors difficulty_;  // the relative variance of a linewidth from one partner, for a typical mode that matters
  /// For each octave of frequency, the linewidth that a typical process would give if it came from the only partner.
  std::map<int, AtAnchors> single_rates_;
  Parts totals_;  // of an average point
};

}  // namespace viscoheat
