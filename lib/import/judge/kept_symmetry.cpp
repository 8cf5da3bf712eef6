#include "import/judge/kept_symmetry.hpp"

#include <algorithm>

#include "crystal/averaging.hpp"
#include "crystal/sites.hpp"

namespace viscoheat {
namespace {

using Operations = std::vector<SymmetryOperation>;

/// The least change by an operation that counts as a real loss of symmetry, as a share of the constants' norm.
/// Noise breaks every operation but the identity, and a supercell breaks those that its own shape lacks.
double least_real_break(std::size_t operations_left, bool supercell_explains) {
  return supercell_explains ? 0.1 : operations_left == 1 ? 0.03 : 0.002;
}

/// Noise changes the constants about equally under all operations. A real subgroup shows as a wide gap between the
/// changes by its operations and those by all others.
template <int Order>
Operations obeyed_by(const ForeignTerms<Order>& given, const Structure& structure, const Operations& group,
                     SymmetryChoice choice) {
  constexpr double rounding = 1e-4;
  // Another code may have shared a constant unevenly among images that tie, which is no fact about the crystal.
  const ForeignTerms<Order> foreign = given.unshared();
  // A higher order that comes as lattice terms bears marks of its supercell that cannot be undone.
  const bool marked = Order > 2 && (given.shared || !given.supercell);
  const std::vector<double> errors = symmetry_errors(foreign.lattice_terms(structure), group);
  const bool automatic = choice == SymmetryChoice::automatic;
  double kept_norm = 1;
  for (const double error : errors) kept_norm -= error * error / 2 / static_cast<double>(errors.size());
  if (automatic && kept_norm < least_kept_norm) return group;  // to be refused

  std::vector<double> sorted = errors;
  std::sort(sorted.begin(), sorted.end());
  for (std::size_t count = 1; count < sorted.size(); ++count) {
    const double obeyed = sorted[count - 1], broken = sorted[count];
    if (broken < rounding || broken < (automatic ? 10 : 2) * obeyed) continue;
    Operations subgroup;
    bool supercell_explains = foreign.supercell.has_value();
    for (std::size_t n = 0; n < group.size(); ++n) {
      if (errors[n] < broken)
        subgroup.push_back(group[n]);
      else if (foreign.supercell && keeps_supercell(group[n], *foreign.supercell))
        supercell_explains = false;
    }
    if (automatic && (broken < least_real_break(count, supercell_explains || marked) ||
                      (count == 1 && broken < 10 * permutation_error(foreign.terms, foreign.supercell))))
      continue;
    if (is_group(subgroup)) return subgroup;
  }
  return group;
}

}  // namespace

Operations kept_symmetry(const ForeignCrystal& crystal, Operations group, SymmetryChoice choice) {
  if (choice == SymmetryChoice::structure) return group;
  group = obeyed_by(crystal.harmonic, crystal.structure, group, choice);
  return obeyed_by(crystal.cubic, crystal.structure, group, choice);
}

}  // namespace viscoheat
