// Averages of force constants over the space group and over the order of their legs.
//
// Terms with the same atoms and cells are added up, and orbits that are zero throughout are dropped.
#pragma once

#include <optional>

#include "crystal/force_constants.hpp"
#include "crystal/symmetry.hpp"

namespace viscoheat {

std::vector<HarmonicTerm> group_average(const std::vector<HarmonicTerm>& terms,
                                        const std::vector<SymmetryOperation>& group);
std::vector<CubicTerm> group_average(const std::vector<CubicTerm>& terms, const std::vector<SymmetryOperation>& group);

std::vector<HarmonicTerm> permutation_average(const std::vector<HarmonicTerm>& terms);
std::vector<CubicTerm> permutation_average(const std::vector<CubicTerm>& terms);

/// The share of their norm that the average over permutations would take from the terms.
/// For constants that are periodic in a `supercell`, cells count modulo it.
double permutation_error(const std::vector<HarmonicTerm>& terms, const std::optional<Matrix3i>& supercell);
double permutation_error(const std::vector<CubicTerm>& terms, const std::optional<Matrix3i>& supercell);

/// For each operation, how much it changes the largest terms, as a share of their norm. Each term must come once.
std::vector<double> symmetry_errors(const std::vector<HarmonicTerm>& terms,
                                    const std::vector<SymmetryOperation>& group);
std::vector<double> symmetry_errors(const std::vector<CubicTerm>& terms, const std::vector<SymmetryOperation>& group);

/// Adds up the terms with the same atoms and cells, modulo the `supercell` if there is one. Zeros are kept.
std::vector<HarmonicTerm> merged(const std::vector<HarmonicTerm>& terms, const std::optional<Matrix3i>& supercell);
std::vector<CubicTerm> merged(const std::vector<CubicTerm>& terms, const std::optional<Matrix3i>& supercell);

/// Whether a sample of the terms shows that both averages would change nothing.
bool looks_averaged(const std::vector<CubicTerm>& terms, const std::vector<SymmetryOperation>& group);

}  // namespace viscoheat
