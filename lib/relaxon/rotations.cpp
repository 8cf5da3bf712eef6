#include "relaxon/rotations.hpp"

#include <algorithm>

namespace viscoheat {

std::size_t index_among(const std::vector<Matrix3>& rotations, const Matrix3& rotation) {
  const auto same = [&](const Matrix3& other) { return (other - rotation).squaredNorm() < 1e-6; };
  return std::find_if(rotations.begin(), rotations.end(), same) - rotations.begin();
}

bool is_closed(const std::vector<Matrix3>& rotations) {
  for (const Matrix3& first : rotations)
    for (const Matrix3& second : rotations)
      if (index_among(rotations, first * second) == rotations.size()) return false;
  return !rotations.empty();
}

std::vector<Matrix3> distinct_rotations(const std::vector<Matrix3>& rotations) {
  std::vector<Matrix3> distinct = {Matrix3::Identity()};
  for (const Matrix3& rotation : rotations)
    if (index_among(distinct, rotation) == distinct.size()) distinct.push_back(rotation);
  return distinct;
}

// Each pass takes the mean of R(gh) R(h)ᵀ over h for R(g), and makes it orthogonal. That squares the error.
std::vector<Matrix3> exact_group(std::vector<Matrix3> group) {
  for (int pass = 0; pass < 3; ++pass) {
    const std::vector<Matrix3> rough = group;
    for (Matrix3& rotation : group) {
      Matrix3 mean = Matrix3::Zero();
      for (const Matrix3& other : rough)
        mean += rough.at(index_among(rough, rotation * other)) * other.transpose() / static_cast<double>(rough.size());
      rotation = 1.5 * mean - 0.5 * mean * mean.transpose() * mean;
    }
  }
  return group;
}

}  // namespace viscoheat
