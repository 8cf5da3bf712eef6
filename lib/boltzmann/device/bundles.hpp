// Modes of like direction, which can cross the mesh in one order and so share vector lanes.
//
// A bundle takes the upwind side of each inner facet from its middle direction. For a mode that is nearly parallel to
// a facet this may be the downwind side. The scheme stays consistent and conservative, and bundles are kept narrow
// enough that it stays stable.
#pragma once

#include "boltzmann/device/simplices.hpp"
#include "boltzmann/device/swept_modes.hpp"

namespace viscoheat {

inline constexpr int max_bundle = 128;

struct Bundle {
  struct Visit {
    int cell;
    int leaving;  // bit k is set if the bundle leaves through facet k
  };

  long first, count;         // of the gas's pairs
  std::vector<Visit> order;  // upwind cells first; the opposite modes go through it backwards
};

std::vector<Bundle> bundles_of(const SweptModes& gas, const Simplices& simplices);

}  // namespace viscoheat
