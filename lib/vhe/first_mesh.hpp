// Grading a device's mesh towards what is known to be thin or singular.
//
// A corner is graded by the strength of its singularity, and a wall by the thickness of its viscous layer. With
// elements of order 4 to 6, one or two solutions then meet the tolerance.
#pragma once

#include "device/drives.hpp"
#include "vhe/law.hpp"

namespace viscoheat {

struct MeshGrader {
  const Device& device;
  const Law& law;
  double tolerance;
  int order;
  double cell_limit;

  /// The device's mesh, graded towards its corners and refined to the spots of its drives.
  fem::SimplexMesh first_mesh(const std::vector<Drive>& drives, Reporter& reporter) const;

  /// Lays stretched cells along the walls and borders. Given each cell's share of a solution's error, it leaves out
  /// the walls that do not matter. Returns whether the mesh has changed.
  bool line_walls(fem::SimplexMesh& mesh, const Eigen::VectorXd& shares = {}) const;
};

}  // namespace viscoheat
