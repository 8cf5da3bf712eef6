// The rotations that map a mesh of wavevectors onto itself.
#pragma once

#include <vector>

#include "crystal/symmetry.hpp"

namespace viscoheat {

/// An operation of the space group, perhaps followed by time reversal, as it acts on wavevectors.
struct LaueOperation {
  SymmetryOperation spatial;
  bool time_reversed = false;
  Matrix3 cartesian;  // on q and on velocities, with the sign of time reversal
  Matrix3i on_mesh;   // on the integer coordinates of mesh points
};

/// One operation for each rotation of the point group times time reversal that keeps the Γ-centred mesh `divisions`.
/// The identity comes first.
std::vector<LaueOperation> laue_group(const std::vector<SymmetryOperation>& space_group, const Vector3i& divisions);

/// The Cartesian matrix of each.
std::vector<Matrix3> rotations_of(const std::vector<LaueOperation>& group);

/// How many points of the mesh the operation leaves in place.
long fixed_point_count(const LaueOperation& operation, const Vector3i& divisions);

}  // namespace viscoheat
