// The pairs of wavevectors with which a point's modes may scatter.
//
// One of a pair is drawn at random, and the other follows from the momentum. Any density would be right on average. The
// noise is least if it is high where the rates come from, so it is a mixture with a part for each such place.
#pragma once

#include <cstdint>
#include <optional>

#include "monte_carlo/points/zone_density.hpp"

namespace viscoheat {

/// The parts of the mixture that all points share.
struct SharedDensities {
  ZoneDensity warm;     // the modes that hold the heat, and so are there to be met
  ZoneDensity crowded;  // those that carry it, which are longer waves
};

struct PartnerPair {
  Vector3 second, third;  // shortest images
  Vector3 lost;           // the reciprocal lattice vector that they add up to with the point
  double weight;          // 1 / (p(second) + p(third)), since either could have been the one that was drawn
};

/// An endless sequence, whose members are drawn from the parts of the mixture in turn.
class Partners {
 public:
  /// Any multiple of this many pairs from the start is an unbiased sample.
  static constexpr int period = 8;

  Partners(const Zone& zone, const SharedDensities& shared, const Vector3& point, std::uint64_t key);

  /// Empty if the draw fell outside the zone. It then counts as a pair without processes.
  std::optional<PartnerPair> operator[](std::uint32_t index) const;

 private:
  /// Wavevectors whose lengths are even up to `reach`, and whose directions are within a chord of `opening` from an
  /// axis. The directions of a narrow beam are even in that chord, and so crowd towards the axis.
  struct Beam {
    Vector3 axis;
    double reach, opening;

    Vector3 draw(const Vector3& lots) const;
    double density(const Vector3& q) const;
  };

  Vector3 drawn(std::uint32_t index) const;
  double density(const Vector3& q) const;

  const Zone& zone_;
  const SharedDensities& shared_;
  Vector3 point_;
  std::array<Beam, 3> beams_;
  std::uint64_t key_;
};

}  // namespace viscoheat
