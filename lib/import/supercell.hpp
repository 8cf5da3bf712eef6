// Supercells as phonopy numbers their atoms, and force constants that are indexed by those numbers.
#pragma once

#include <map>

#include "import/foreign.hpp"

namespace viscoheat {

struct Supercell {
  struct Site {
    int atom;  // of the primitive cell
    Vector3i cell;
  };
  Matrix3i matrix;  // its vectors in primitive cells, as columns
  std::vector<Site> sites;

  int size() const { return static_cast<int>(sites.size()); }
  /// The first site of each primitive atom.
  std::vector<int> first_sites() const;
};

/// A structure with the supercells in which its two orders were computed.
struct SupercellSetup {
  Structure structure;
  Supercell harmonic, cubic;
  Dipoles dipoles;
  std::string calculator = {};  // as phono3py names it
};

/// The supercell with the vectors `unit.lattice · matrix`, its atoms in phonopy's order.
Structure repeated(const Structure& unit, const Matrix3i& matrix);

/// The cell with the vectors `unit.lattice · matrix`, where the matrix has fractions.
Structure primitive_of(const Structure& unit, const Matrix3& matrix);

/// Finds each atom of a supercell in the primitive cell.
Supercell locate(const Structure& primitive, const Structure& supercell);

/// Constants by the site of their first atom: [second][i, j], or [second][third][i, j, k].
using SupercellRows = std::map<int, std::vector<double>>;

/// The rows must be for one site of each primitive atom. `unit` takes their values to SI.
ForeignTerms<HarmonicTerm> harmonic_terms(const Supercell& supercell, const SupercellRows& rows, double unit);
ForeignTerms<CubicTerm> cubic_terms(const Supercell& supercell, const SupercellRows& rows, double unit);

/// Fails unless an array of constants with `rows` × `columns` atoms suits the supercell, in full or compact form.
void check_shape(const Supercell& supercell, long rows, long columns);

}  // namespace viscoheat
