// How far the flow in a device moves from one model of it to another. Every error of a device is judged by this.
#pragma once

#include "boltzmann/device/plane_flow.hpp"

namespace viscoheat {

/// The mean of a flow's warming around each node of `coarse`, weighted by that node's shape function. The flow is on
/// `mesh`. Such means converge as fast as the currents do, while values at points follow the rays of single modes.
Eigen::VectorXd local_warming(const fem::Space& coarse, const fem::SimplexMesh& mesh, const PlaneFlow& flow);

/// The largest of these changes, each as a share:
/// - that of any boundary's current, over all the heat that passes;
/// - that of the contacts' work, and that of the heaters' mean rise in temperature;
/// - the root mean square of that of the local warming on `coarse`, over the span of the temperature.
/// Each flow is on the mesh before it.
double relative_change(const fem::Space& coarse, const fem::SimplexMesh& mesh, const PlaneFlow& flow,
                       const fem::SimplexMesh& other_mesh, const PlaneFlow& other);

}  // namespace viscoheat
