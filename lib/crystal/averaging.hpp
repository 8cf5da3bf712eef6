// Averages of force constants over the space group and over the order of their legs.
//
// Terms with the same atoms and cells are added up, and orbits that are zero throughout are dropped.
#pragma once

#include <optional>

#include "crystal/force_constants.hpp"
#include "crystal/symmetry.hpp"

namespace viscoheat {

template <int Order>
ForceTerms<Order> group_average(const ForceTerms<Order>& terms, const std::vector<SymmetryOperation>& group);

template <int Order>
ForceTerms<Order> permutation_average(const ForceTerms<Order>& terms);

/// The share of their norm that the average over permutations would take from the terms.
/// For constants that are periodic in a `supercell`, cells count modulo it.
template <int Order>
double permutation_error(const ForceTerms<Order>& terms, const std::optional<Matrix3i>& supercell);

/// For each operation, how much it changes the largest terms, as a share of their norm. Each term must come once.
template <int Order>
std::vector<double> symmetry_errors(const ForceTerms<Order>& terms, const std::vector<SymmetryOperation>& group);

/// Adds up the terms with the same atoms and cells, modulo the `supercell` if there is one. Zeros are kept.
template <int Order>
ForceTerms<Order> merged(const ForceTerms<Order>& terms, const std::optional<Matrix3i>& supercell);

/// Whether a sample of the terms shows that both averages would change nothing.
template <int Order>
bool looks_averaged(const ForceTerms<Order>& terms, const std::vector<SymmetryOperation>& group);

}  // namespace viscoheat
