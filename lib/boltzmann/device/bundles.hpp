// Modes of like direction, which can cross the mesh in one order and so share vector lanes.
//
// A bundle takes the upwind side of each inner edge from its middle direction. For a mode that is nearly parallel to
// an edge this may be the downwind side. The scheme stays consistent and conservative, and bundles are kept narrow
// enough that it stays stable.
#pragma once

#include "boltzmann/device/plane_modes.hpp"
#include "boltzmann/device/triangles.hpp"

namespace viscoheat {

inline constexpr int max_bundle = 128;

struct Bundle {
  struct Visit {
    int cell;
    int leaving;  // bit k is set if the bundle leaves through edge k
  };

  long first, count;         // of the gas's pairs
  std::vector<Visit> order;  // upwind cells first; the opposite modes go through it backwards
};

std::vector<Bundle> bundles_of(const PlaneModes& gas, const Triangles& triangles);

}  // namespace viscoheat
