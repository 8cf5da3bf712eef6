// From a crystal to its relaxons without a mesh: a sample grows in rounds until it is accurate enough.
//
// In each round `ZoneSample` draws more points, and `Effort` decides how many partners each mode gets. At each
// temperature `projection` sums the processes between smooth functions, `SampledMatrix` is solved directly, and
// `Uncertainty` says whether that was enough.
#pragma once

#include "core/ranks.hpp"
#include "core/reporter.hpp"
#include "relaxon/plan.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// For settings with an accuracy. The ranks share the search for processes, and the first gets the result.
/// Fails as soon as it is clear that a coefficient has no limit, or would take too many points or too much memory.
std::optional<Relaxons> converged_relaxons(const Crystal& crystal, const RelaxonSettings& settings,
                                           const Resources& resources, const Ranks& ranks, Reporter& reporter);

/// The points, the memory and the time that this will take, as its first round foretells them.
std::string forecast_report(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources,
                            Reporter& reporter);

}  // namespace viscoheat
