// One crystal as two files tell it: about another origin, with its atoms in another order, or in other cells.
#pragma once

#include "import/supercell.hpp"

namespace viscoheat {

/// `other`, which may be a supercell, moved so that each of its atoms lies on one of the same element in `cell`.
/// It is not moved if it need not be. Nothing if no origin does that.
std::optional<Structure> moved_onto(const Structure& cell, Structure other, double tolerance = position_tolerance);

/// Where each atom of `from` is in `to`, if they are the same cell of one crystal.
std::optional<Supercell> retelling(const Structure& from, const Structure& to);

/// Constants for the atoms of one cell, as constants of the cell in which `places` locates those. That may be smaller.
template <int Order>
void retell(const Supercell& places, ForeignTerms<Order>& foreign) {
  if (foreign.supercell) foreign.supercell = Matrix3i(places.matrix * *foreign.supercell);
  const auto move_all = [&](ForceTerms<Order>& terms) {
    for (ForceTerm<Order>& term : terms) {
      for (Site& leg : term.legs)
        leg = {places.sites[leg.atom].atom, places.matrix * leg.cell + places.sites[leg.atom].cell};
      term = term.at_home();
      term.value /= places.repeats();
    }
    terms = merged(terms, foreign.shared ? std::nullopt : foreign.supercell);
  };
  move_all(foreign.terms);
  for (ForceTerms<Order>& error : foreign.errors) move_all(error);
}

}  // namespace viscoheat
