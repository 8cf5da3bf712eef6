#include "import/judge/retelling.hpp"

#include <algorithm>

#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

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

}  // namespace viscoheat
