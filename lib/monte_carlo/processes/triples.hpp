// The triples of wavevectors with which a point's modes may scatter four at a time.
#pragma once

#include "monte_carlo/processes/partners.hpp"

namespace viscoheat {

struct PartnerTriple {
  std::array<Vector3, 3> wavevectors;  // shortest images
  Vector3 lost;                        // the reciprocal lattice vector that they add up to with the point
  double weight;                       // 1 over the sum of the densities of the six ways to draw two of them in turn
};

/// One of an endless, random sequence. Two of the wavevectors are drawn, each on its own.
PartnerTriple partner_triple(const Zone& zone, const SharedDensities& shared, const Vector3& point, std::uint64_t key,
                             long index);

}  // namespace viscoheat
