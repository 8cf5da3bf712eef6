// The pairs of wavevectors with which a point's modes may scatter.
#pragma once

#include <cstdint>

#include "monte_carlo/points/zone_density.hpp"

namespace viscoheat {

struct PartnerPair {
  Vector3 second, third;  // shortest images
  Vector3 lost;           // the reciprocal lattice vector that they add up to with the point
  double weight;          // 1 / (p(second) + p(third)), since either could have been the one that was drawn
};

/// An endless sequence. Of each four pairs, two are drawn from the density of the points, one from the whole zone
/// evenly, and one from wavevectors about as long as the point's, into which it can decay.
class Partners {
 public:
  /// Any multiple of this many pairs from the start is an unbiased sample.
  static constexpr int period = 4;

  Partners(const Zone& zone, const ZoneDensity& crowded, const Vector3& point, std::uint64_t key);

  PartnerPair operator[](std::uint32_t index) const;

 private:
  Vector3 drawn(std::uint32_t index) const;
  double density(const Vector3& q) const;

  const Zone& zone_;
  const ZoneDensity& crowded_;
  Vector3 point_;
  double near_;  // the extent up to which a wavevector counts as about as long
  std::uint64_t key_;
};

}  // namespace viscoheat
