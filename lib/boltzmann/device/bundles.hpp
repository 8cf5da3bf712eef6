// Modes of like direction, which can cross the mesh by one route and so share vector lanes.
#pragma once

#include "boltzmann/device/moments.hpp"
#include "boltzmann/device/route.hpp"

namespace viscoheat {

/// The lanes that share their matrix products, unless a single family has more.
inline constexpr int batch_lanes = 128;

/// Each lane holds a pair, whose forward mode flies along the route. It is padded to whole vectors with copies that
/// hold nothing.
struct Bundle {
  long lanes() const { return std::ssize(pairs); }

  std::vector<int> pairs;
  /// What each lane holds of the even and the odd part of its pair. A pair that is its own image is shared out between
  /// several lanes, and the sign says which of its modes is forward.
  std::array<std::vector<double>, 2> shares;
  AlignedDoubles heat, rates;
  LaneVectors velocity;
  Route route;
};

/// A bundle for each of the mirror images, in which the same lane holds the images of one mode.
using Family = std::vector<Bundle>;

/// The first bundle of each has the modes that lead their images.
std::vector<Family> families_of(const SweptModes& gas, const Simplices& simplices,
                                const std::vector<MirrorImage>& images);

}  // namespace viscoheat
