// The Brillouin zone, and the wedge of it that a group of rotations unfolds into the whole.
#pragma once

#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

class Zone {
 public:
  /// The rotations hold the inversion.
  Zone(const Matrix3& reciprocal_lattice, std::vector<Matrix3> rotations);

  const std::vector<Matrix3>& rotations() const { return rotations_; }
  /// A shortest basis of the reciprocal lattice.
  const Matrix3& basis() const { return basis_; }
  double volume() const { return std::abs(basis_.determinant()); }

  /// How far out a wavevector is: 0 at Γ, and 1 on the zone's boundary.
  double extent(const Vector3& q) const;
  /// The reciprocal lattice vector that leaves the shortest image when it is taken from `q`.
  Vector3 excess(Vector3 q) const;
  /// The rotated copy of `q` that lies in the wedge.
  Vector3 in_wedge(const Vector3& q) const;

  /// The wedge's part of the zone's boundary as triangles, with the corners as columns.
  std::vector<Matrix3> wedge_triangles() const;

 private:
  Matrix3 basis_;
  std::vector<Matrix3> rotations_;
  std::vector<Vector3> faces_;    // 2G/G² for each lattice vector G that may bound the zone
  std::vector<Vector3> centres_;  // a direction inside each copy of the wedge, which holds what is nearest to it
};

}  // namespace viscoheat
