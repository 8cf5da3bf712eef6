// A viscosity that rests on one slow relaxon.
#pragma once

#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// Warns once if one relaxon, with its degenerate partners, holds most of a viscosity and makes it several times its
/// single-mode value. Such a relaxon is nearly conserved, so any process that was left out would shorten its life.
/// `materials` are those of the relaxons, in the same order.
void warn_of_slow_relaxon(const Relaxons& relaxons, const std::vector<Material>& materials, Reporter& reporter);

}  // namespace viscoheat
