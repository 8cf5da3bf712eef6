// Force constants as lattice terms. The first atom of a term is in cell 0.
#pragma once

#include <array>
#include <vector>

#include "crystal/structure.hpp"

namespace viscoheat {

/// The most terms of either order that a crystal may have.
inline constexpr std::size_t max_terms = 10'000'000;

struct HarmonicTerm {
  int first, second;
  Vector3i cell;
  Matrix3 value;  // N/m
};

using Tensor3 = std::array<double, 27>;  // the index is 9a + 3b + c

struct CubicTerm {
  std::array<int, 3> atoms;
  Vector3i cell2, cell3;
  Tensor3 value;  // N/m²
};

/// The longest distance between two atoms of a term that is not zero, in m.
double reach_of(const Structure& structure, const std::vector<HarmonicTerm>& terms);
double reach_of(const Structure& structure, const std::vector<CubicTerm>& terms);

/// The sum of the squares of all values.
double squared_norm(const std::vector<HarmonicTerm>& terms);
double squared_norm(const std::vector<CubicTerm>& terms);

/// Fails if there are more than `max_terms`.
void check_term_count(std::size_t count);

/// Constants of a supercell, whose columns are in cells of `structure`, as lattice terms. Each is shared among the
/// shortest images of its later atoms as seen from the first.
std::vector<HarmonicTerm> spread(const Structure& structure, const Matrix3i& supercell,
                                 const std::vector<HarmonicTerm>& terms);
std::vector<CubicTerm> spread(const Structure& structure, const Matrix3i& supercell,
                              const std::vector<CubicTerm>& terms);

/// A view of the values for arithmetic.
inline auto as_vector(Tensor3& value) { return Eigen::Matrix<double, 27, 1>::Map(value.data()); }
inline auto as_vector(const Tensor3& value) { return Eigen::Matrix<double, 27, 1>::Map(value.data()); }

}  // namespace viscoheat
