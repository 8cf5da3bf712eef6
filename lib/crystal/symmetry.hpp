// The space group, from spglib.
#pragma once

#include <string>
#include <vector>

#include "crystal/structure.hpp"

namespace viscoheat {

/// It takes atom b of cell R to atom `atom_image[b]` of cell `rotation` R + `cell_shift[b]`.
struct SymmetryOperation {
  Matrix3i rotation;  // on fractional coordinates
  Matrix3 cartesian;
  std::vector<int> atom_image;
  std::vector<Vector3i> cell_shift;

  /// The cell of the image of `atom` in `cell`, counted from the image of `origin` in cell 0.
  Vector3i relative_cell(int origin, int atom, const Vector3i& cell) const {
    return rotation * cell + cell_shift[atom] - cell_shift[origin];
  }
};

/// The tolerance for a structure that has been symmetrised, in m.
inline constexpr double exact_symmetry = 1e-6 * angstrom;

/// The identity comes first. Atoms are alike if their masses and mass variances are, and their species.
std::vector<SymmetryOperation> space_group(const Structure& structure, double tolerance = exact_symmetry);

/// Such as `Fd-3m (227)`.
std::string space_group_name(const Structure& structure);

/// The nearest structure that has the operations exactly.
Structure symmetrised(const Structure& structure, const std::vector<SymmetryOperation>& operations);

}  // namespace viscoheat
