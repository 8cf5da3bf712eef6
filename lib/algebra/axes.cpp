#include "algebra/axes.hpp"

#include <Eigen/Geometry>
#include <array>

namespace viscoheat {

Matrix3 axes_along(const Vector3& first, std::optional<Vector3> second) {
  const Vector3 x = first.normalized();
  if (!second) second = std::abs(x.y()) < 0.9 ? Vector3::UnitY() : Vector3::UnitX();
  const Vector3 y = (*second - second->dot(x) * x).normalized(), z = x.cross(y);
  Matrix3 axes;
  for (int n = 0; n < 9; ++n) axes(n / 3, n % 3) = std::array{x, y, z}.at(n / 3)[n % 3];
  return axes;
}

std::vector<Matrix3> proper_rotations(std::vector<Matrix3> rotations) {
  std::erase_if(rotations, [](const Matrix3& rotation) { return rotation.determinant() < 0; });
  return rotations;
}

}  // namespace viscoheat
