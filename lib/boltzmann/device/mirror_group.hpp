// All that the mirror walls of a device, one after another, can make of a mode.
#pragma once

#include "boltzmann/device/simplices.hpp"
#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {

/// A product of mirrors: the pair into which it takes each pair, and what it does to the axes of the mesh.
struct MirrorImage {
  std::vector<int> pairs;
  Matrix3 turn;  // zero along the axes that the mesh lacks
};

/// Those of a gas's `mirrors` that are walls of the device. Fails if such a wall is none of them.
Mirrors mirrors_at_walls(const Mirrors& mirrors, const Simplices& simplices);

/// The identity comes first. A turn and its negative take the pairs alike, so only one of the two is listed.
std::vector<MirrorImage> mirror_group(const Mirrors& mirrors, long pairs, int dimension);

/// `turn`, and then the mirror with this unit normal.
Matrix3 reflected(const Matrix3& turn, const Vector3& normal);
bool same_turn(const Matrix3& first, const Matrix3& second);

/// A direction that lies in no wall or mirror that a user would draw. Of the images of a mode, the nearest to it leads.
inline Vector3 leading_direction() { return {3.1415e-3, 1, 2.7183e-6}; }

/// Whether a pair leads its images. `lead_of` gives a pair's velocity along the leading direction.
bool leads(const std::vector<MirrorImage>& group, int pair, const auto& lead_of) {
  const std::pair own(std::abs(lead_of(pair)), pair);
  return std::ranges::none_of(group, [&](const MirrorImage& image) {
    return image.pairs[pair] != pair && std::pair(std::abs(lead_of(image.pairs[pair])), image.pairs[pair]) > own;
  });
}

}  // namespace viscoheat
