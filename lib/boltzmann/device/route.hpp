// The order in which modes of like direction cross the cells of a mesh together.
//
// They take the upwind side of each inner facet from their middle direction. For a mode that is nearly parallel to a
// facet this may be the downwind side. The scheme stays consistent and conservative, and it stays stable while little
// of a cell's flow goes that way. In a cell where more would, each mode keeps its own upwind side.
//
// The cells on the two sides then wait for each other. So do tetrahedra that hide each other in a ring, even from one
// direction. Cells that wait for each other are a knot, which is crossed again and again until it has settled.
#pragma once

#include "algebra/simd.hpp"
#include "boltzmann/device/simplices.hpp"

namespace viscoheat {

/// The components of a vector for each lane.
using LaneVectors = std::array<AlignedDoubles, 3>;

struct Route {
  /// Bit k is for facet k. With both bits set, as at a wall, each mode goes its own way.
  struct Visit {
    unsigned cell : 24, leaving : 4, entering : 4;
  };
  struct Knot {
    long first, end;  // of the visits
  };

  Route() = default;
  /// For modes with these unit vectors.
  Route(const Simplices& simplices, const LaneVectors& directions);

  // Upwind cells come first. The opposite modes go through both lists backwards.
  std::vector<Visit> visits;
  std::vector<Knot> knots;
};

/// The share of the cells in which such modes could not all take one upwind side, from a sample.
double share_of_mixed_cells(const Simplices& simplices, const LaneVectors& directions);

}  // namespace viscoheat
