// Constants from a supercell whose shape has less symmetry than the crystal.
#pragma once

#include "crystal/symmetry.hpp"
#include "import/foreign.hpp"

namespace viscoheat {

/// Such a supercell mixes up the images of an atom along some directions and not along their equivalents. An average
/// over the crystal's `group` cannot undo that. So this warns if the average would change the constants at all, and
/// fails if it would change them much and they are `for_transport`.
void judge_supercells(const ForeignCrystal& crystal, const std::vector<SymmetryOperation>& group, bool for_transport,
                      Reporter& reporter);

}  // namespace viscoheat
