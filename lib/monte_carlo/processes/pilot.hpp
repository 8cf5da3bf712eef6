// A first, rough look at the processes of a few points, from which the real sample is planned.
#pragma once

#include "monte_carlo/processes/point_to_sample.hpp"

namespace viscoheat {

/// What a process adds to the linewidth of a mode with this frequency and these fluctuations.
AtAnchors rates_of(const Importance& importance, const SampledProcess& process, double frequency,
                   const AtAnchors& fluctuation);

/// A mode's linewidth, with the added rates, and the variance of that estimate.
struct Tally {
  Tally(const Importance& importance, const PointToSample& point, int band,
        const std::vector<SampledProcess>& processes, long partners);

  AtAnchors whole, resistive, variance = AtAnchors::Zero(), resistive_variance = AtAnchors::Zero();
};

struct Pilot {
  Pilot(const CrystalTables& tables, std::vector<PointToSample> given);

  std::vector<PointToSample> points;
  long partners;                            // of each mode
  std::vector<std::vector<Tally>> tallies;  // for each point and band
  /// Likewise, a mode's share of the momentum that its processes lose, without the added rates.
  std::vector<std::vector<Importance::Friction>> frictions;
};

}  // namespace viscoheat
