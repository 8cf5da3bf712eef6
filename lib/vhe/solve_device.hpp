// From a device and a material to a solution.
#pragma once

#include "solution/solution.hpp"
#include "transport/deviation.hpp"
#include "vhe/adapt.hpp"

namespace viscoheat {

/// Warns if the tolerance is not met, and where the linear, hydrodynamic theory is stretched.
Solution solve_device(const Device& device, const Material& material, const SolverSettings& settings,
                      Reporter& reporter);

/// Adds the L² distance and the mean drift of the paper's device to each point of a map, in parallel.
/// There is a material for each of its temperatures.
void solve_map(DeviationMap& map, const std::vector<Material>& materials, Reporter& reporter);

}  // namespace viscoheat
