#include "phonon/laue_group.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <numeric>

namespace viscoheat {

std::vector<LaueOperation> laue_group(const std::vector<SymmetryOperation>& space_group, const Vector3i& divisions) {
  std::vector<LaueOperation> group;
  for (const int sign : {1, -1}) {
    for (const SymmetryOperation& operation : space_group) {
      const Matrix3 on_fractions = sign * inverse_of(operation.rotation.cast<double>()).transpose();
      Matrix3 on_steps;
      for (int n = 0; n < 9; ++n) on_steps(n) = divisions[n % 3] * on_fractions(n) / divisions[n / 3];
      const Matrix3i whole = on_steps.array().round().cast<int>();
      const auto same = [&](const LaueOperation& known) { return known.on_mesh == whole; };
      if ((on_steps - whole.cast<double>()).norm() < 1e-9 && std::none_of(group.begin(), group.end(), same))
        group.push_back({operation, sign < 0, sign * operation.cartesian, whole});
    }
  }
  return group;
}

// The kernel of M − 1 on the mesh is as large as its cokernel: the index of the lattice that the columns of M − 1
// span with the mesh's periods. That index is the greatest common divisor of the 3×3 minors.
std::vector<Matrix3> rotations_of(const std::vector<LaueOperation>& group) {
  std::vector<Matrix3> rotations;
  rotations.reserve(group.size());
  for (const LaueOperation& operation : group) rotations.push_back(operation.cartesian);
  return rotations;
}

long fixed_point_count(const LaueOperation& operation, const Vector3i& divisions) {
  std::array<Eigen::Vector3<long>, 6> span;
  for (int column = 0; column < 3; ++column)
    for (int row = 0; row < 3; ++row) {
      span.at(column)[row] = operation.on_mesh(row, column) - (row == column ? 1 : 0);
      span.at(3 + column)[row] = row == column ? divisions[row] : 0;
    }
  long index = 0;
  for (int a = 0; a < 6; ++a)
    for (int b = 0; b < a; ++b)
      for (int c = 0; c < b; ++c) index = std::gcd(index, span.at(a).cross(span.at(b)).dot(span.at(c)));
  return index;
}

}  // namespace viscoheat
