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

/// The identity comes first. It keeps to the structure's `only_operations`.
std::vector<SymmetryOperation> space_group(const Structure& structure, double tolerance = exact_symmetry);

/// Whether the operations, which are some of a space group, are a group themselves.
bool is_group(const std::vector<SymmetryOperation>& operations);

/// The structure with `group` as its space group. The atoms' kinds are dropped, since the group says it all.
Structure limited_to(Structure structure, const std::vector<SymmetryOperation>& group);

/// A basis of all the translations that take each atom to one like it.
Matrix3 primitive_basis(const Structure& structure, double tolerance);

/// Such as `Fd-3m (227)`.
std::string space_group_name(const Structure& structure);

/// The nearest structure that has the operations exactly.
Structure symmetrised(const Structure& structure, const std::vector<SymmetryOperation>& operations);

}  // namespace viscoheat
