// The memory and the time that a planned calculation will take.
#pragma once

#include "relaxon/plan.hpp"

namespace viscoheat {

/// Sets the `memory` and the `seconds` of a plan that has all its counts.
void estimate_costs(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources, Plan& plan);

}  // namespace viscoheat
