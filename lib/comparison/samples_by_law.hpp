// Solving gratings, ribbons, films, wires or bars by every law.
#pragma once

#include "comparison/results.hpp"
#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Fills in a comparison that has its specimen, sizes and settings. Without temperatures it takes those of the
/// relaxons, and for gratings without times it chooses ones that cover all signals.
Comparison compare_laws(const Relaxons& relaxons, Comparison request, Reporter& reporter);

}  // namespace viscoheat
