#include "import/shengbte/control_overrides.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "import/judge/retelling.hpp"

namespace viscoheat {
namespace {

bool same_dipoles(const Dipoles& a, const Dipoles& b) {
  if (!is_charged(a) || !is_charged(b)) return is_charged(a) == is_charged(b);
  const auto close = [](const Matrix3& x, const Matrix3& y) { return (x - y).norm() < 1e-3 * std::max(1.0, x.norm()); };
  return close(a.permittivity, b.permittivity) &&
         std::equal(a.charges.begin(), a.charges.end(), b.charges.begin(), close);
}

/// Gives the crystal CONTROL's origin and order of atoms, if that is all that they differ in. Returns where the atoms
/// have gone.
std::optional<Supercell> retell_as_control(ForeignCrystal& crystal, const Structure& control) {
  const Structure own = crystal.structure;
  Structure strained = control;  // a disagreement about the lattice is another matter
  strained.lattice = own.lattice;
  for (Atom& atom : strained.atoms) atom.position = own.lattice * (inverse_of(control.lattice) * atom.position);
  std::optional<Supercell> places = retelling(own, strained);
  if (!places) return std::nullopt;
  bool changes = false;
  for (int atom = 0; atom < own.size(); ++atom)
    changes = changes || places->sites[atom].atom != atom || places->sites[atom].cell != places->sites[0].cell;
  if (!changes) return std::nullopt;
  const std::vector<Matrix3> charges = crystal.dipoles.charges;
  for (int atom = 0; atom < own.size(); ++atom) {
    const auto& [place, cell] = places->sites[atom];
    crystal.structure.atoms[place] = own.atoms[atom];
    crystal.structure.atoms[place].position -= own.lattice * cell.cast<double>();
    if (!charges.empty()) crystal.dipoles.charges[place] = charges[atom];
  }
  retell(*places, crystal.harmonic);
  return places;
}

}  // namespace

std::optional<Supercell> override_by_control(ForeignCrystal& crystal, Control control, const std::string& header,
                                             Reporter& reporter) {
  const Vector3i grid = crystal.harmonic.supercell.value().diagonal();
  if (crystal.structure.size() != control.structure.size() || grid != control.supercell)
    fail("it has {} atoms and scell = {}, but {} has {} and {}: the files do not belong together",
         control.structure.size(), listed(control.supercell, " "), header, crystal.structure.size(), listed(grid, " "));
  const auto overridden = [&](const std::string& what) {
    reporter.warn(fmt::format("CONTROL and {} disagree about {}. CONTROL counts, as in ShengBTE", header, what));
  };

  if (!control.borrowed.empty())
    reporter.warn(fmt::format("CONTROL leaves out all or part of {}, so the values of {} are taken",
                              listed(control.borrowed, " and "), header));
  std::optional<Supercell> places = retell_as_control(crystal, control.structure);
  if (places)
    reporter.note(
        fmt::format("CONTROL and {} tell one crystal with another origin or order of atoms. One is mapped onto the "
                    "other, which ShengBTE does not do",
                    header));
  if (places && std::count(control.borrowed.begin(), control.borrowed.end(), "born") > 0)
    control.dipoles.charges = crystal.dipoles.charges;

  const Structure own = std::exchange(crystal.structure, control.structure);
  constexpr double rounding = 2e-3 * angstrom;
  if (same_cell(own, control.structure, rounding)) {
    crystal.structure.lattice = own.lattice;  // the header has more digits
    for (int atom = 0; atom < own.size(); ++atom) crystal.structure.atoms[atom].position = own.atoms[atom].position;
  } else {
    overridden("the cell or the places of its atoms");
  }
  for (int atom = 0; atom < own.size(); ++atom)
    if (const Atom& counted = control.structure.atoms[atom]; std::abs(own.atoms[atom].mass / counted.mass - 1) > 1e-3) {
      overridden(fmt::format("the masses: {} has {:.6g} and {:.6g}", counted.species, counted.mass / dalton,
                             own.atoms[atom].mass / dalton));
      break;
    }

  Dipoles& dipoles = crystal.dipoles;
  if (!same_dipoles(dipoles, control.dipoles))
    overridden(!is_charged(control.dipoles) ? "the dipole term, which CONTROL leaves out"
               : !is_charged(dipoles) ? "the dipole term, which is now added to constants that may hold it already"
                                      : "the Born charges or the dielectric tensor");
  // ShengBTE takes Λ from the first lattice vector. Only the header's undoes what q2r.x took out, so that is kept.
  const double shengbte_width = 2 * pi / control.structure.lattice.col(0).norm();
  if (dipoles.scheme == Dipoles::Scheme::none) dipoles.ewald_width = shengbte_width;
  if (is_charged(control.dipoles) && std::abs(dipoles.ewald_width / shengbte_width - 1) > 0.01)
    reporter.note(
        fmt::format("the Ewald parameter is that of {}, not ShengBTE's own, so the frequencies will be those "
                    "of Quantum ESPRESSO",
                    header));
  dipoles.scheme = control.dipoles.charges.empty() ? Dipoles::Scheme::none : Dipoles::Scheme::ewald;
  dipoles.permittivity = control.dipoles.permittivity;
  dipoles.charges = control.dipoles.charges;
  return places;
}

}  // namespace viscoheat
