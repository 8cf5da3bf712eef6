// Supercells as phonopy numbers their atoms, and force constants that are indexed by those numbers.
#pragma once

#include <map>

#include "crystal/sites.hpp"
#include "import/foreign.hpp"

namespace viscoheat {

/// The `kind` of an atom with this distinction, such as a magnetic moment, among those `seen` so far. It is added to
/// them.
int kind_among(std::vector<std::string>& seen, const std::string& distinction);

/// Whether two structures have the same lattice vectors and the same atoms in the same order, about any origin.
bool same_cell(const Structure& a, const Structure& b, double tolerance = position_tolerance);

/// The supercell with the vectors `unit.lattice · matrix`, its atoms in phonopy's order.
Structure repeated(const Structure& unit, const Matrix3i& matrix);

/// The cell with the vectors `unit.lattice · matrix`, where the matrix has fractions.
Structure primitive_of(const Structure& unit, const Matrix3& matrix, double tolerance = position_tolerance);

/// Finds each atom of a supercell in the primitive cell.
Supercell locate(const Structure& primitive, const Structure& supercell, double tolerance = position_tolerance);

/// Constants by the site of their first atom: [second][i, j], or [second][third][i, j, k].
using SupercellRows = std::map<int, std::vector<double>>;

/// The rows must have a site of each primitive atom. `unit` takes their values to SI.
template <int Order>
ForeignTerms<Order> terms_of(const Supercell& supercell, const SupercellRows& rows, double unit);

/// How many atoms an array of constants has along its first index, and along the others.
struct StoredShape {
  long rows, columns;
};

/// Fails unless the array suits the supercell, in full or compact form.
void check_shape(const Supercell& supercell, const StoredShape& shape);

}  // namespace viscoheat
