// The fields of the crystal and of the conductors, as linear ones in each cell of the mesh, and how rough they are.
#pragma once

#include "boltzmann/device/conductors.hpp"
#include "boltzmann/device/device_flow.hpp"

namespace viscoheat {

/// Each fills the rows of its own cells in the flow's fields, and their roughness. The crystal's warming must be there.
/// `drop_share` scales the drops of temperature across periodic walls.
void fill_crystal_cells(const MomentLayout& layout, const Eigen::MatrixXd& state, long part, double drop_share,
                        DeviceFlow& flow);
void fill_conductor_cells(const Conductors& conductors, const Eigen::VectorXd& temperatures, DeviceFlow& flow);

/// Takes such a field to the nodes of a space on the same mesh. It is made continuous within each region, by its mean
/// over the cells around each vertex.
Sparse to_continuous(const fem::Space& space);

/// The same for the warming, on a space of second order, where that of a conductor is as it was solved.
Eigen::VectorXd continuous_warming(const fem::Space& space, const Sparse& continuous, const DeviceFlow& flow);

}  // namespace viscoheat
