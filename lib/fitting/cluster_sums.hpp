// Φ u…u for each site of many supercells, cluster by cluster, with the supercells in the lanes of a vector.
#pragma once

#include "fitting/constant_space.hpp"

namespace viscoheat {

/// The matrices have a row for each supercell, padded to whole vectors, and three columns for each site.
/// The order must be 2 or more.
Eigen::MatrixXd cluster_sums(const ConstantSpace& space, const Eigen::VectorXd& values, const Eigen::MatrixXd& steps);

/// The transpose of that map. What belongs to several orders of a cluster's later legs may all be at one of them.
Eigen::VectorXd cluster_overlaps(const ConstantSpace& space, const Eigen::MatrixXd& forces,
                                 const Eigen::MatrixXd& steps);

}  // namespace viscoheat
