#include "import/shengbte/control_overrides.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

bool is_charged(const Dipoles& dipoles) {
  return std::any_of(dipoles.charges.begin(), dipoles.charges.end(),
                     [](const Matrix3& charge) { return charge.norm() > 1e-3; });
}

bool same_dipoles(const Dipoles& a, const Dipoles& b) {
  if (!is_charged(a) || !is_charged(b)) return is_charged(a) == is_charged(b);
  const auto close = [](const Matrix3& x, const Matrix3& y) { return (x - y).norm() < 1e-3 * std::max(1.0, x.norm()); };
  return close(a.permittivity, b.permittivity) &&
         std::equal(a.charges.begin(), a.charges.end(), b.charges.begin(), close);
}

}  // namespace

void override_by_control(ForeignCrystal& crystal, const Control& control, const std::string& header,
                         Reporter& reporter) {
  const Structure own = crystal.structure;
  const Vector3i grid = crystal.harmonic.supercell.value().diagonal();
  if (own.size() != control.structure.size() || grid != control.supercell)
    fail("it has {} atoms and scell = {}, but {} has {} and {}: the files do not belong together",
         control.structure.size(), listed(control.supercell, " "), header, own.size(), listed(grid, " "));
  const auto overridden = [&](const std::string& what) {
    reporter.warn(fmt::format("CONTROL and {} disagree about {}. CONTROL counts, as in ShengBTE", header, what));
  };

  crystal.structure = control.structure;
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
}

}  // namespace viscoheat
