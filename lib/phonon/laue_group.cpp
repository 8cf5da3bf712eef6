#include "phonon/laue_group.hpp"

#include <algorithm>
#include <numeric>

namespace viscoheat {

std::vector<LaueOperation> laue_group(const std::vector<SymmetryOperation>& space_group, const Vector3i& divisions) {
  const Vector3 steps = divisions.cast<double>();
  std::vector<LaueOperation> group;
  for (const int sign : {1, -1}) {
    for (const SymmetryOperation& operation : space_group) {
      const Matrix3 on_fractions = sign * operation.rotation.cast<double>().inverse().transpose();
      const Matrix3 on_steps = steps.asDiagonal() * on_fractions * steps.cwiseInverse().asDiagonal();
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
long fixed_point_count(const LaueOperation& operation, const Vector3i& divisions) {
  Eigen::Matrix<long, 3, 6> span;
  span << (operation.on_mesh - Matrix3i::Identity()).cast<long>(), Matrix3i(divisions.asDiagonal()).cast<long>();
  long index = 0;
  for (int a = 0; a < 6; ++a)
    for (int b = 0; b < a; ++b)
      for (int c = 0; c < b; ++c) index = std::gcd(index, span(Eigen::all, {a, b, c}).eval().determinant());
  return index;
}

}  // namespace viscoheat
