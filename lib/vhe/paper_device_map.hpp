// The paper's device, solved at each temperature and length of a map.
#pragma once

#include "core/reporter.hpp"
#include "transport/deviation.hpp"

namespace viscoheat {

/// Adds the L² distance and the mean drift of the paper's device to each point of a map, in parallel.
/// There is a material for each of its temperatures.
void solve_map(DeviationMap& map, const std::vector<Material>& materials, Reporter& reporter);

}  // namespace viscoheat
