// How far κ, η and D of a thinned list may be from those of the whole one.
#pragma once

#include "core/ranks.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Twice the standard deviation over seeds, plus the bias. `spectrum` must have its responses.
SamplingError sampling_error(const Mesh& mesh, const Phonons& phonons, const Processes& processes,
                             const Spectrum& spectrum, const Ranks& ranks);

/// The largest error of κ, η or D, as a share of that tensor's largest component.
double relative_sampling_error(const Relaxons& relaxons);

}  // namespace viscoheat
