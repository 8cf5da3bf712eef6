// The geometry of lattices, however skewed their basis. Basis vectors are columns.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// No force constant reaches more cells than this along an axis.
inline constexpr int max_cell_index = 10000;

/// The shortest basis of the same lattice (Minkowski's reduction).
Matrix3 reduced_basis(const Matrix3& basis);

/// The length of the shortest vector of a lattice.
double shortest_period(const Matrix3& lattice);

/// The coordinates of `vector` in the basis, if it is within `tolerance` of a lattice point.
std::optional<Vector3i> lattice_point(const Matrix3& basis, const Vector3& vector, double tolerance);

/// A cell index that can be the key of a map.
inline std::array<int, 3> as_key(const Vector3i& cell) { return {cell[0], cell[1], cell[2]}; }

/// The wavevectors, in fractional coordinates, at which a supercell is periodic.
std::vector<Vector3> commensurate_points(const Matrix3i& supercell);

/// Gives the same key to all cells that differ by a vector of a supercell.
class CellClasses {
 public:
  explicit CellClasses(const Matrix3i& supercell);

  std::array<int, 3> operator()(const Vector3i& cell) const;

 private:
  double cells_;
  Matrix3 adjugate_;
};

/// Finds the images of a vector in the Wigner–Seitz cell.
class ShortestImages {
 public:
  explicit ShortestImages(const Matrix3& basis);

  /// Each lattice vector, in coordinates of the basis, that makes `vector` shortest when added to it.
  std::vector<Vector3i> operator()(const Vector3& vector) const;

 private:
  Matrix3 reduced_, inverse_;
  Matrix3i to_basis_;
};

}  // namespace viscoheat
