// Whether a solution carries more heat than phonons could if they never scattered.
#pragma once

#include "device/device.hpp"
#include "fem/space.hpp"
#include "solution/solution.hpp"

namespace viscoheat {

bool past_ballistic_limit(const Device& device, const std::vector<Region>& regions, const fem::Space& space,
                          const Solution& solution);

}  // namespace viscoheat
