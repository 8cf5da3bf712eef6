// A first, rough look at the processes of a few points, from which the real sample is planned.
#pragma once

#include "monte_carlo/processes/point_to_sample.hpp"

namespace viscoheat {

/// What a process adds to the linewidth of its first leg, whose fluctuations are `own`.
AtAnchors rates_of(const Importance& importance, const SampledProcess& process, const Leg& first, const AtAnchors& own);

/// A mode's linewidth, with the added rates, and the variance of that estimate.
struct Tally {
  AtAnchors whole, resistive, variance = AtAnchors::Zero(), resistive_variance = AtAnchors::Zero();
};

Tally tally_of(const Importance& importance, const ModeToSample& mode, const ProcessList& list, long partners);

struct Pilot {
  struct Mode : ModeToSample {
    Tally tally;
    Importance::Friction friction;  // its share of the momentum that its processes lose, without the added rates
  };

  Pilot(const CrystalTables& tables, const std::vector<PointToSample>& points);

  long partners;            // of each mode
  std::vector<Mode> modes;  // with the bands fastest
};

}  // namespace viscoheat
