// From a crystal to its relaxons.
#pragma once

#include "core/ranks.hpp"
#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"
#include "relaxon/settings.hpp"

namespace viscoheat {

/// Every rank gets the whole result.
Relaxons find_relaxons(const Crystal& crystal, const RelaxonSettings& settings, const Ranks& ranks, Reporter& reporter);

}  // namespace viscoheat
