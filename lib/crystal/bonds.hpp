// The distances between atoms: whether they are those of chemical bonds, and in how many directions they join up.
#pragma once

#include <optional>

#include "crystal/structure.hpp"

namespace viscoheat {

/// From an atom to its nearest neighbour, in m.
double nearest_distance(const Structure& structure, int atom);
/// The least of those. In a cell of over `max_atoms` atoms it is that of a sample of them.
double shortest_distance(const Structure& structure);

struct Bond {
  int first, second;
  double length;    // m
  double expected;  // the sum of the two covalent radii, m
};

/// The bond that is shortest for its elements.
Bond tightest_bond(const Structure& structure);

/// The volume of the atoms, as balls of their covalent radii, over that of the cell.
double covalent_filling(const Structure& structure);

/// The tightest bond, if it is much too short or too long to be one of a solid.
/// A cell in bohr that is taken for Å has such a bond, and so has one in Å that is taken for bohr.
std::optional<Bond> incredible_bond(const Structure& structure);

/// 3 for a bulk crystal. In a box of vacuum, 2 for a layer, 1 for a wire and 0 for a molecule.
int extended_dimensions(const Structure& structure);

/// Whether chemical bonds join its atoms into sheets and no further, as in graphite or in a free layer.
bool is_layered(const Structure& structure);

/// Fails for a wire or a molecule, whose free rotations are zero modes beside the three translations.
void refuse_wire(const Structure& structure);

}  // namespace viscoheat
