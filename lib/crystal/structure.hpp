// The unit cell and its atoms.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "algebra/tensor.hpp"
#include "core/constants.hpp"

namespace viscoheat {

inline constexpr int max_atoms = 300;

/// How far apart two files may place the same atom or lattice point, in m.
inline constexpr double position_tolerance = 0.02 * angstrom;

struct Atom {
  std::string species;
  Vector3 position;          // Cartesian, m
  double mass = 0;           // kg
  double mass_variance = 0;  // g = Σ f (1 − m/m̄)²
  int kind = 0;              // tells atoms apart that differ in nothing above, but in their magnetic moment or label

  bool is_like(const Atom& other) const {
    return species == other.species && mass == other.mass && mass_variance == other.mass_variance && kind == other.kind;
  }
};

/// Tells the operations of a space group apart: the rotation by columns, and the image of atom 0.
using OperationKey = std::array<int, 10>;

/// An atom of the crystal.
struct Site {
  int atom = 0;  // of the primitive cell
  Vector3i cell = Vector3i::Zero();
};

struct Structure {
  Matrix3 lattice;  // vectors as columns, m
  std::vector<Atom> atoms;
  /// If the crystal has less symmetry than its atoms show: the operations that it does have, sorted.
  std::vector<OperationKey> only_operations = {};

  int size() const { return static_cast<int>(atoms.size()); }
  double volume() const;
  /// Vectors as columns, with the factor 2π.
  Matrix3 reciprocal() const;
  /// From `first` in cell 0 to `second` in `cell`.
  Vector3 bond(int first, int second, const Vector3i& cell) const;
  Vector3 bond(const Site& from, const Site& to) const { return bond(from.atom, to.atom, to.cell - from.cell); }
};

/// Fails unless the vectors span a cell of a size that a crystal, or a supercell of one, can have.
void check_lattice(const Matrix3& lattice);

/// Fails unless the lattice is sound, and the atoms have masses and stand apart.
void check_structure(const Structure& structure);

/// The widest slab without atoms between lattice planes.
struct Vacuum {
  double gap;     // m
  double period;  // the distance between those planes, m
};
Vacuum widest_vacuum(const Structure& structure);

/// Such as `Ga4S6`, or the symbol alone for an element.
std::string formula_of(const Structure& structure);

}  // namespace viscoheat
