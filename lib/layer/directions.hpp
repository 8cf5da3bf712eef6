// Evenly spread directions of k in the plane of a layer, and interpolation between them.
#pragma once

#include <functional>
#include <vector>

#include "algebra/tensor.hpp"
#include "core/constants.hpp"

namespace viscoheat {

/// A response repeats after the angle π/`folds`, and may be even about `start`. Angles count from x.
struct PlaneDirections {
  int folds = 1;
  double start = 0;
  bool mirrored = false;
  int count = 1;  // in one period: a power of two

  /// The symmetry of a layer whose axes are the rows of `axes`, in a crystal with these rotations.
  static PlaneDirections of(const std::vector<Matrix3>& rotations, const Matrix3& axes);

  /// The number of those that differ.
  int distinct() const { return mirrored ? count / 2 + 1 : count; }
  double angle(int n) const { return start + pi * n / (folds * count); }
  /// The weights of the distinct directions in the mean over all angles φ of the response times some function.
  /// `mean(order, angle)` is the mean of that function times cos(order · (φ − angle)).
  std::vector<double> weights(const std::function<double(int order, double angle)>& mean) const;
  /// Their weights in the response at one angle.
  std::vector<double> weights_at(double wanted) const;
};

}  // namespace viscoheat
