// The irreducible pairs and triplets of mesh points.
//
// Each is filed under the lowest star that it touches, with that star's irreducible point as its first leg.
#pragma once

#include <vector>

#include "phonon/mesh.hpp"

namespace viscoheat {

/// The second leg of a pair, or of a triplet whose wavevectors add up to a reciprocal lattice vector.
struct Partner {
  int point;
  double weight;  // the number of ordered pairs or triplets that it stands for
};

/// The pairs filed under `star`, in ascending order of the second leg.
std::vector<Partner> irreducible_pairs(const Mesh& mesh, int star);

/// The same for triplets, under the group and the six permutations.
std::vector<Partner> irreducible_triplets(const Mesh& mesh, int star);

/// The share of the combinations of shortest images that add up to zero.
double normal_share(const Mesh& mesh, int first, int second, int third);

}  // namespace viscoheat
