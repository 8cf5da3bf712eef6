// Lists of rotations as files give them: rounded, and in any order.
#pragma once

#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// The place of the first that is this rotation but for rounding. The size of the list if there is none.
std::size_t index_among(const std::vector<Matrix3>& rotations, const Matrix3& rotation);

/// Whether the rotations are a group.
bool is_closed(const std::vector<Matrix3>& rotations);

/// Each rotation of a group once, with the identity first.
std::vector<Matrix3> distinct_rotations(const std::vector<Matrix3>& rotations);

/// The exact group next to one whose distinct rotations were rounded.
std::vector<Matrix3> exact_group(std::vector<Matrix3> group);

}  // namespace viscoheat
