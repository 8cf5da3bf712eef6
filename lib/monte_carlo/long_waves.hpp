// What a mesh misses of the acoustic waves: it has too few of the longest, and its smearing shortens their lives.
#pragma once

#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"
#include "relaxon/settings.hpp"

namespace viscoheat {

/// Roughly how much κ lacks for that, at each temperature of a run on a mesh.
std::vector<Matrix3> missing_conductivities(const Crystal& crystal, const RelaxonSettings& settings,
                                            const Relaxons& relaxons);

/// Warns, naming --accuracy, if that is much of κ along some axis.
void warn_of_missing_long_waves(const Crystal& crystal, const RelaxonSettings& settings, const Relaxons& relaxons,
                                Reporter& reporter);

}  // namespace viscoheat
