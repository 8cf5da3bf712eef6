#include "import/judge/long_range.hpp"

#include <algorithm>
#include <complex>

#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

Dipoles averaged_dipoles(const Dipoles& given, const std::vector<SymmetryOperation>& group) {
  const auto order = static_cast<double>(group.size());
  Dipoles mean = given;
  mean.permittivity.setZero();
  for (Matrix3& charge : mean.charges) charge.setZero();
  for (const SymmetryOperation& operation : group) {
    const Matrix3 permittivity = rotated(given.permittivity, operation.cartesian);
    mean.permittivity += (permittivity + permittivity.transpose()) / (2 * order);
    for (std::size_t atom = 0; atom < given.charges.size(); ++atom)
      mean.charges[operation.atom_image[atom]] += rotated(given.charges[atom], operation.cartesian) / order;
  }
  return mean;
}

/// What each atom has too much, for the crystal to be neutral.
Matrix3 excess_charge(const Dipoles& dipoles) {
  Matrix3 excess = Matrix3::Zero();
  for (const Matrix3& charge : dipoles.charges) excess += charge / dipoles.charges.size();
  return excess;
}

/// Whether a change of a Born charge is more than the noise of a calculation, which is some hundredths of e.
bool is_large_change(const Matrix3& change, const Matrix3& charge) {
  return change.cwiseAbs().maxCoeff() > 0.1 + 0.03 * charge.cwiseAbs().maxCoeff();
}

/// phonopy chooses Λ so that the Gaussian has fallen to 1e-10 on a sphere of 300 reciprocal vectors.
double phonopy_ewald_width(const Structure& structure, const Matrix3& permittivity) {
  const double radius = 2 * pi * std::cbrt(3 * 300 / (4 * pi * structure.volume()));
  return radius * std::sqrt(permittivity.trace() / 3 / (4 * std::log(1e10)));
}

/// Quantum ESPRESSO's dipole term has a self-term that gives it a sum rule of its own, and so has TDEP's.
void add_dipole_self_terms(ForeignCrystal& crystal) {
  const std::vector<Matrix3> sums = dipole_sums(crystal.structure, crystal.dipoles);
  for (ForceTerm<2>& term : crystal.harmonic.terms)
    if (term.legs[0].atom == term.legs[1].atom && term.legs[1].cell.isZero())
      term.value -= (sums[term.legs[0].atom] + sums[term.legs[0].atom].transpose()) / 2;
}

/// Adds `factor` times the Ewald sum to supercell constants, exactly at their own wavevectors.
void add_ewald_sum(ForeignCrystal& crystal, double factor) {
  const Structure& structure = crystal.structure;
  const std::vector<Vector3> points = commensurate_points(crystal.harmonic.supercell.value());
  for (const Vector3& point : points) {
    const Vector3 q = structure.reciprocal() * point;
    const Eigen::MatrixXcd matrix = ewald_matrix(structure, crystal.dipoles, q) / points.size();
    for (ForceTerm<2>& term : crystal.harmonic.terms)
      term.value += factor * (std::polar(1.0, -q.dot(structure.bond(term.legs[0], term.legs[1]))) *
                              matrix.block<3, 3>(3L * term.legs[0].atom, 3L * term.legs[1].atom))
                                 .real();
  }
}

}  // namespace

void warn_of_asymmetric_dipoles(const ForeignCrystal& crystal, const std::vector<SymmetryOperation>& group,
                                Reporter& reporter) {
  const Dipoles& given = crystal.dipoles;
  if (!is_charged(given) || given.charges.size() != crystal.structure.atoms.size()) return;
  const Dipoles mean = averaged_dipoles(given, group);
  if (const double change = (mean.permittivity - given.permittivity).norm() / given.permittivity.norm(); change > 0.03)
    reporter.warn(
        fmt::format("the average over the space group changes the dielectric tensor by {:.2g}%: check that it is given "
                    "in the axes of this cell",
                    100 * change));
  for (std::size_t atom = 0; atom < given.charges.size(); ++atom)
    if (const Matrix3 change = mean.charges[atom] - given.charges[atom]; is_large_change(change, given.charges[atom]))
      return reporter.warn(fmt::format(
          "the Born charges do not have the symmetry of the crystal: their average changes that of atom {} ({}) by "
          "{:.2g} e, and the optical modes with it. Check that they are listed in the order and the axes of this cell",
          atom + 1, crystal.structure.atoms[atom].species, change.cwiseAbs().maxCoeff()));
}

void separate_long_range(ForeignCrystal& crystal, const std::vector<SymmetryOperation>& group, bool neutral,
                         Reporter& reporter) {
  Dipoles& dipoles = crystal.dipoles;
  const auto drop_if_uncharged = [&] {
    if (std::all_of(dipoles.charges.begin(), dipoles.charges.end(),
                    [](const Matrix3& charge) { return charge.norm() < 1e-6; }))
      dipoles = {};
    return dipoles.scheme == Dipoles::Scheme::none;
  };
  if (drop_if_uncharged()) return;
  if (crystal.harmonic_holds_dipoles && dipoles.scheme == Dipoles::Scheme::ewald)
    dipoles.ewald_width = phonopy_ewald_width(crystal.structure, dipoles.permittivity);
  check_dipoles(crystal.structure, dipoles);
  warn_of_asymmetric_dipoles(crystal, group, reporter);
  dipoles = averaged_dipoles(dipoles, group);
  const Matrix3 excess = neutral ? excess_charge(dipoles) : Matrix3::Zero();
  for (Matrix3& charge : dipoles.charges) charge -= excess;
  if (drop_if_uncharged()) return;
  if (std::all_of(dipoles.charges.begin(), dipoles.charges.end(),
                  [&](const Matrix3& charge) { return is_large_change(excess, charge); }))
    reporter.warn(
        fmt::format("the Born charges are far from neutral, and each is changed by {:.2g} e to make them so: check "
                    "that they belong to these atoms, and are converged",
                    excess.cwiseAbs().maxCoeff()));

  if (crystal.harmonic_holds_dipoles) crystal.harmonic = crystal.harmonic.unshared();
  if (dipoles.scheme == Dipoles::Scheme::wang) {
    const Matrix3i supercell = crystal.harmonic.supercell.value();
    ForceTerms<2> shares = crystal.harmonic.terms;
    for (ForceTerm<2>& share : shares) share.value.setConstant(1 / std::abs(supercell.cast<double>().determinant()));
    dipoles.wang_weights = spread(crystal.structure, supercell, shares);
  } else if (crystal.harmonic_holds_dipoles) {
    add_ewald_sum(crystal, -1);
  } else {
    add_dipole_self_terms(crystal);
  }
}

void put_back_ewald_sum(ForeignCrystal& crystal) {
  crystal.harmonic = crystal.harmonic.unshared();
  check_dipoles(crystal.structure, crystal.dipoles);
  add_dipole_self_terms(crystal);
  add_ewald_sum(crystal, 1);
  crystal.harmonic_holds_dipoles = true;
  crystal.dipoles.ewald_axes.setOnes();
}

}  // namespace viscoheat
