// The axes of a problem, from the directions that a user gives, and their turns.
#pragma once

#include <optional>
#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// Orthonormal rows: the first along `first`, the second as near to `second` as it can be.
Matrix3 axes_along(const Vector3& first, std::optional<Vector3> second = {});

/// The half of a Laue group of which inversion makes the rest.
std::vector<Matrix3> proper_rotations(std::vector<Matrix3> rotations);

}  // namespace viscoheat
