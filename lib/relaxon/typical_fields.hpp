// Distributions like those that walls, contacts and gratings bring about.
//
// Each is a simple one (local equilibrium, a drift, or the response to a gradient) of which every mode that leaves a
// wall has lost what its free path across some distance takes. Walls and distances are drawn at random, from a fixed
// seed.
#pragma once

#include "relaxon/block.hpp"

namespace viscoheat {

/// For each block, its parts of `count` such distributions, as columns. Each is Γ^½ f, with unit norm over the mesh.
std::vector<Eigen::MatrixXd> typical_fields(const Stars& points, const Phonons& phonons,
                                            const std::vector<Block>& blocks, double temperature,
                                            const Eigen::MatrixXd& linewidths, int count);

}  // namespace viscoheat
