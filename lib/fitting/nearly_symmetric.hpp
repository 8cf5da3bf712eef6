// A fit under a space group that the cell has only nearly.
//
// The harmonic forces then break that group, by as much as the whole third order. Systematic displacements leave out
// what the group would repeat, so this error does not cancel, and it would pass for third order. But it is linear in
// the displacements, and periodic with the true cell. So all forces of that form are given little weight.
#pragma once

#include "fitting/displacements.hpp"

namespace viscoheat {

/// `table` is of the cell that the supercell repeats exactly. Random displacements need no weights, and get none.
/// Nor does a supercell of thousands of atoms.
ForceWeights nearly_symmetric_weights(SiteTable table, const Eigen::MatrixXd& steps);

}  // namespace viscoheat
