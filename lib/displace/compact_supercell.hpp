// The smallest supercell that keeps atoms from their own images.
#pragma once

#include "crystal/structure.hpp"

namespace viscoheat {

/// The one with the fewest cells whose periods are all over `period`, among those that keep the whole point group. Its
/// vectors are as short as they can be, in cells as columns. Fails if it would have more than `most_atoms`.
Matrix3i compact_supercell(const Structure& primitive, double period, double symmetry_tolerance, int most_atoms);

}  // namespace viscoheat
