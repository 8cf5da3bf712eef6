// Whether a solution lies where the linear, hydrodynamic theory holds.
#pragma once

#include "device/device.hpp"
#include "solution/solution.hpp"
#include "vhe/weak_form.hpp"

namespace viscoheat {

/// Warns if the temperature strays far from the reference, about which every law here is linear.
void warn_of_swing(const Device& device, const Solution& solution, Reporter& reporter);

/// Warns of that, of a feature below the mean free path, and of a nearly ballistic flux.
void warn_where_stretched(const Device& device, const Law& law, const fem::Space& space, const Solution& solution,
                          Reporter& reporter);

}  // namespace viscoheat
