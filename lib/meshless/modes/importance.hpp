// How much a mode matters to κ, μ and D, over a range of temperatures.
#pragma once

#include "meshless/modes/mode_batch.hpp"
#include "meshless/modes/zone_density.hpp"

namespace viscoheat {

/// A number for each of a few temperatures, the anchors, which span those of a run in equal ratios.
using AtAnchors = Eigen::Array<double, 8, 1>;

class Importance {
 public:
  /// The diagonal components of κ and of η, and those of D.
  static constexpr int flows = 12, losses = 3;

  Importance(const std::vector<Matrix3>& rotations, double coldest, double hottest);

  const AtAnchors& temperatures() const { return temperatures_; }
  /// s = √(n(n+1))
  AtAnchors fluctuations(double frequency) const;

  /// A mode adds s²τ times these to the flows, in arbitrary units.
  Eigen::Array<double, flows, 1> carried(double frequency, const Vector3& q, const Vector3& velocity) const;
  /// It adds s² times these times its resistive rate to the losses. They are the squares of the components of a vector,
  /// averaged over the group.
  Vector3 squares(const Vector3& vector) const;

 private:
  AtAnchors temperatures_, half_exponents_;
  std::array<Matrix3, 3> averages_;
};

/// A density for points that serves all coefficients at all temperatures, whether the free paths are set by a sample's
/// size or grow as 1/ω².
ZoneDensity point_density(const Zone& zone, const Dynamics& dynamics, const Importance& importance);

}  // namespace viscoheat
