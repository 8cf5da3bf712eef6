// How much a mode matters to κ, μ and D, over a range of temperatures.
#pragma once

#include <array>
#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// A number for each of a few temperatures, the anchors, which span those of a run in equal ratios.
inline constexpr int anchor_count = 8;
using AtAnchors = Eigen::Array<double, anchor_count, 1>;

class Importance {
 public:
  /// The diagonal components of κ and of η, and those of D.
  static constexpr int flows = 12, losses = 3;
  using Friction = Eigen::Array<double, anchor_count, losses>;

  Importance(const std::vector<Matrix3>& rotations, double coldest, double hottest);

  const AtAnchors& temperatures() const { return temperatures_; }
  /// s = √(n(n+1))
  AtAnchors fluctuations(double frequency) const;

  /// A mode adds s²τ times these to the flows, in arbitrary units.
  Eigen::Array<double, flows, 1> carried(double frequency, const Vector3& q, const Vector3& velocity) const;
  /// The squares of the components of a momentum, averaged over the group.
  Vector3 squares(const Vector3& momentum) const;
  /// Those times the rate at which it is lost.
  Friction friction(const AtAnchors& rate, const Vector3& momentum) const;

 private:
  AtAnchors temperatures_, half_exponents_;
  std::vector<Matrix3> turns_;  // the proper rotations
  std::array<Matrix3, 3> averages_;
};

struct ModeRates {
  AtAnchors linewidth;
  Importance::Friction friction;  // the mode adds s² times these to the losses
};

}  // namespace viscoheat
