// What the readers of other codes' files return: constants in SI, before any averaging or sum rule.
#pragma once

#include <optional>

#include "crystal/dipoles.hpp"

namespace viscoheat {

/// The most cells along one axis of a supercell, and the most atoms in one.
inline constexpr int max_supercell_side = 200, max_supercell_atoms = 20000;

template <typename Term>
struct ForeignTerms {
  std::vector<Term> terms;
  /// For constants that are periodic in a supercell: its vectors in cells, as columns.
  std::optional<Matrix3i> supercell;
};

struct ForeignCrystal {
  Structure structure;
  ForeignTerms<HarmonicTerm> harmonic;
  ForeignTerms<CubicTerm> cubic;
  Dipoles dipoles;  // without Wang's weights, which follow from the supercell
  /// For the Ewald scheme: whether the harmonic constants still hold the dipoles' part (phono3py),
  /// or have had it taken out (Quantum ESPRESSO and D3Q).
  bool harmonic_holds_dipoles = false;
};

}  // namespace viscoheat
