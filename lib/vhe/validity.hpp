// Whether a solution lies where the linear, hydrodynamic theory holds.
#pragma once

#include "device/device.hpp"
#include "solution/solution.hpp"
#include "vhe/weak_form.hpp"

namespace viscoheat {

/// Warns of a large swing in temperature, of a feature below the mean free path, and of a nearly ballistic flux.
void warn_where_stretched(const Device& device, const Law& law, const fem::Space& space, const Solution& solution,
                          Reporter& reporter);

}  // namespace viscoheat
