// Where a sample's points are drawn, and how many partners their modes get.
//
// Both follow from a guess of the rates, which comes from a pilot. The modes that carry most may fill a sliver of the
// zone, such as a thin cone around the axis of graphite. A first pilot hardly sees them. So it grows in stages, each of
// which is drawn by the plan of the one before, and looks harder where that has found long lives.
#pragma once

#include "monte_carlo/processes/effort.hpp"

namespace viscoheat {

struct SamplePlan {
  SamplePlan(const CrystalTables& tables, const Accuracy& accuracy, const Pilot& pilot);

  TypicalRates typical;
  Effort effort;
  Integrands integrands;
  ZoneDensity density;
};

/// The plan after the last stage. Fails if the crystal is unstable.
std::unique_ptr<const SamplePlan> plan_of_sample(const CrystalTables& tables, const RateSources& added,
                                                 const Accuracy& accuracy, std::uint64_t key);

}  // namespace viscoheat
