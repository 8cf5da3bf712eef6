// From the unknowns on a mesh to the quantities that users ask for.
//
// A contact's current is what the discrete equations leave over at its nodes, so the currents balance exactly.
#pragma once

#include "solution/solution.hpp"
#include "vhe/adapt.hpp"

namespace viscoheat {

struct RegionMeans {
  Eigen::VectorXd l2_distance;  // K: the root mean square of T_Fourier − T, for each snapshot
  Eigen::VectorXd drift;        // m/s: the mean of uˣ
};

/// Over the device's `l2_region`.
RegionMeans region_means(const Device& device, const Solved& solved);

/// A row for each of the device's averages.
Eigen::MatrixXd averages_of(const Device& device, const fem::Space& space, const Eigen::MatrixXd& field);

/// Of the viscous flux and of Fourier's, at the nodes of a steady plane device of one crystal.
std::array<Eigen::VectorXd, 2> stream_functions(const DeviceEquations& equations, const Solved& solved);

Solution solution_of(const Device& device, const DeviceEquations& equations, const Solved& solved);

}  // namespace viscoheat
