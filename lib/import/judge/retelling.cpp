#include "import/judge/retelling.hpp"

#include <algorithm>

#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

void move_into(const Supercell& cell, HarmonicTerm& term) {
  const Supercell::Site &first = cell.sites[term.first], &second = cell.sites[term.second];
  term = {first.atom, second.atom, cell.matrix * term.cell + second.cell - first.cell, term.value / cell.repeats()};
}

void move_into(const Supercell& cell, CubicTerm& term) {
  const Supercell::Site &first = cell.sites[term.atoms[0]], &second = cell.sites[term.atoms[1]],
                        &third = cell.sites[term.atoms[2]];
  term = {{first.atom, second.atom, third.atom},
          cell.matrix * term.cell2 + second.cell - first.cell,
          cell.matrix * term.cell3 + third.cell - first.cell,
          term.value};
  as_vector(term.value) /= cell.repeats();
}

/// `cell` is the old cell, as a supercell of the new one.
template <typename Term>
void move_all_into(const Supercell& cell, ForeignTerms<Term>& foreign) {
  if (foreign.supercell) foreign.supercell = Matrix3i(cell.matrix * *foreign.supercell);
  const auto move_all = [&](std::vector<Term>& terms) {
    for (Term& term : terms) move_into(cell, term);
    terms = merged(terms, foreign.shared ? std::nullopt : foreign.supercell);
  };
  move_all(foreign.terms);
  for (std::vector<Term>& error : foreign.errors) move_all(error);
}

/// An atom of no known element may be any.
bool same_element(const std::string& a, const std::string& b) { return a.empty() || b.empty() || a == b; }

std::vector<std::string> elements_in(const Structure& structure) {
  std::vector<std::string> elements;
  for (const Atom& atom : structure.atoms)
    elements.push_back(atom.species.empty() ? "" : likely_element(atom).value_or(""));
  return elements;
}

}  // namespace

std::optional<Structure> moved_onto(const Structure& cell, Structure other, double tolerance) {
  const std::vector<std::string> own = elements_in(cell), others = elements_in(other);
  const auto lies_on_its_like = [&](int atom, const Vector3& shift) {
    for (int like = 0; like < cell.size(); ++like)
      if (same_element(own[like], others[atom]) &&
          lattice_point(cell.lattice, other.atoms[atom].position + shift - cell.atoms[like].position, tolerance))
        return true;
    return false;
  };
  std::vector<Vector3> shifts = {Vector3::Zero()};
  for (const Atom& atom : cell.atoms) shifts.emplace_back(atom.position - other.atoms.front().position);
  for (const Vector3& shift : shifts) {
    int placed = 0;
    while (placed < other.size() && lies_on_its_like(placed, shift)) ++placed;
    if (placed < other.size()) continue;
    for (Atom& atom : other.atoms) atom.position += shift;
    return other;
  }
  return std::nullopt;
}

std::optional<Supercell> retelling(const Structure& from, const Structure& to) {
  if (from.size() != to.size() || (from.lattice - to.lattice).norm() > position_tolerance) return std::nullopt;
  const std::optional<Structure> moved = moved_onto(to, from);
  return moved ? std::optional(locate(to, *moved)) : std::nullopt;
}

void retell(const Supercell& places, ForeignTerms<HarmonicTerm>& harmonic) { move_all_into(places, harmonic); }

void retell(const Supercell& places, ForeignTerms<CubicTerm>& cubic) { move_all_into(places, cubic); }

}  // namespace viscoheat
