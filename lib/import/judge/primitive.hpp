// From a cell that repeats within itself to the primitive one. Crystal momentum has a meaning only there.
#pragma once

#include "crystal/symmetry.hpp"
#include "import/foreign.hpp"

namespace viscoheat {

/// The primitive vectors in units of the structure's own, as columns. The structure's axes are kept where they can be
/// shortened, and the standard centrings are preferred after that.
Matrix3 primitive_matrix(const Structure& structure, double tolerance);

/// The same for the pure translations among `operations` alone.
Matrix3 primitive_matrix(const Structure& structure, const std::vector<SymmetryOperation>& operations);

/// The crystal in the cell with the vectors `lattice · matrix`, its constants averaged over the repeats.
ForeignCrystal in_smaller_cell(ForeignCrystal crystal, const Matrix3& matrix);

/// Gives the crystal another cell of itself, with its Born charges and isotopes. Its constants are left as they are.
void change_cell(ForeignCrystal& crystal, const Structure& cell, double tolerance = position_tolerance);

}  // namespace viscoheat
