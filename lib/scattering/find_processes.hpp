// From the force constants to the list of processes.
#pragma once

#include "core/ranks.hpp"
#include "core/reporter.hpp"
#include "scattering/element_cache.hpp"
#include "scattering/processes.hpp"
#include "scattering/smearing.hpp"
#include "scattering/thinning.hpp"

namespace viscoheat {

/// The processes of this rank's share of the stars. `cache` may be null, and so may `thinner`, to keep them all.
Processes find_processes(const Crystal& crystal, const Mesh& mesh, const Phonons& phonons, const Smearing& smearing,
                         ElementCache* cache, const Ranks& ranks, Reporter& reporter, Thinner* thinner);

}  // namespace viscoheat
