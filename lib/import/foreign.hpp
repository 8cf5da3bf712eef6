// What the readers of other codes' files return: constants in SI, before any averaging or sum rule.
#pragma once

#include <algorithm>
#include <optional>

#include "crystal/averaging.hpp"
#include "crystal/dipoles.hpp"
#include "crystal/isotopes.hpp"

namespace viscoheat {

/// The most cells along one axis of a supercell, and the most atoms in one.
inline constexpr int max_supercell_side = 200, max_supercell_atoms = 20000;

/// The units of constants of an order from 2 on, in eV and Å and in Ry and bohr.
constexpr double ev_unit_of(int order) {
  return order == 2 ? electronvolt / (angstrom * angstrom) : ev_unit_of(order - 1) / angstrom;
}
constexpr double rydberg_unit_of(int order) {
  return order == 2 ? rydberg / (bohr * bohr) : rydberg_unit_of(order - 1) / bohr;
}
inline constexpr double ev_harmonic = ev_unit_of(2), ev_cubic = ev_unit_of(3);
inline constexpr double rydberg_harmonic = rydberg_unit_of(2), rydberg_cubic = rydberg_unit_of(3);

/// What messages call the terms of an order.
inline constexpr std::array<std::string_view, max_order + 1> cluster_names = {"", "", "pair", "triplet", "quartet"};

/// How far atoms may be from their symmetric places, unless the user says, or their run allowed more.
inline constexpr double usual_symmetry_tolerance = 1e-3 * angstrom;

template <int Order>
struct ForeignTerms {
  ForceTerms<Order> terms;
  /// For constants that are periodic in a supercell: its vectors in cells, as columns.
  std::optional<Matrix3i> supercell;
  /// Whether the other code has itself shared these among the images of their atoms.
  bool shared = false;
  /// For constants that were fitted here: draws of their error, which are periodic in the same supercell.
  std::vector<ForceTerms<Order>> errors = {};

  ForceTerms<Order> lattice_terms(const Structure& structure) const {
    return supercell && !shared ? spread(structure, *supercell, terms) : terms;
  }

  /// With the shares of each constant added up again.
  ForeignTerms unshared() const { return shared ? ForeignTerms{merged(terms, supercell), supercell} : *this; }
};

inline bool is_charged(const Dipoles& dipoles) {
  return std::any_of(dipoles.charges.begin(), dipoles.charges.end(),
                     [](const Matrix3& charge) { return charge.norm() > 1e-3; });
}

/// What the other code's input says of isotopes.
struct SourceIsotopes {
  std::string file;
  IsotopeChoice choice;  // its lists have a value for each atom
};

struct ForeignCrystal {
  Structure structure;
  ForeignTerms<2> harmonic;
  ForeignTerms<3> cubic;
  Dipoles dipoles;  // without Wang's weights, which follow from the supercell
  /// For the Ewald scheme: whether the harmonic constants still hold the dipoles' part (phono3py and ALAMODE), so that
  /// Λ is free, or have had it taken out (Quantum ESPRESSO, D3Q and TDEP).
  bool harmonic_holds_dipoles = false;
  std::optional<SourceIsotopes> isotopes = {};
  double symmetry_tolerance = usual_symmetry_tolerance;  // m
  ForeignTerms<4> quartic = {};
  bool fitted = false;  // its third order is from a fit to forces here
};

}  // namespace viscoheat
