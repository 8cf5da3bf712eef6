// Whether the Boltzmann equation would give about the same as a solution.
#pragma once

#include "solution/solution.hpp"
#include "vhe/device_equations.hpp"

namespace viscoheat {

/// Estimates the rise in temperature that the Boltzmann equation would need for the solution's currents, over the
/// solution's own. It is that of the pace of change at which the two differ most, or of the slowest at which they
/// are far apart.
double boltzmann_resistance(const Device& device, const std::vector<Region>& regions, const DeviceEquations& equations,
                            const fem::Space& space, const Solution& solution);

/// Warns of the solution's `boltzmann_resistance` if that is far from 1, and says what would do better.
void warn_if_far_from_boltzmann(const Device& device, const std::vector<Region>& regions, const fem::Space& space,
                                const Solution& solution, Reporter& reporter);

}  // namespace viscoheat
