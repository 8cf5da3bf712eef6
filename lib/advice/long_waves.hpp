// What a mesh misses of the acoustic waves: it has too few of the longest, and its smearing shortens their lives.
#pragma once

#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"
#include "relaxon/settings.hpp"

namespace viscoheat {

/// Warns, naming --accuracy, if they would add much to κ along some axis.
void warn_of_missing_long_waves(const Crystal& crystal, const RelaxonSettings& settings, const Relaxons& relaxons,
                                Reporter& reporter);

/// Warns if much of the heat is in a few of them that live far longer than their neighbours.
void warn_of_long_lived_modes(const Relaxons& relaxons, Reporter& reporter);

}  // namespace viscoheat
