// The axes of a problem, from the directions that a user gives.
#pragma once

#include <optional>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// Orthonormal rows: the first along `first`, the second as near to `second` as it can be.
Matrix3 axes_along(const Vector3& first, std::optional<Vector3> second = {});

}  // namespace viscoheat
