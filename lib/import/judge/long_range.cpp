#include "import/judge/long_range.hpp"

#include <algorithm>
#include <complex>
#include <set>

#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

void symmetrise_dipoles(Dipoles& dipoles, const std::vector<SymmetryOperation>& group, bool neutral) {
  const auto order = static_cast<double>(group.size());
  Matrix3 permittivity = Matrix3::Zero(), net = Matrix3::Zero();
  std::vector<Matrix3> charges(dipoles.charges.size(), Matrix3::Zero());
  for (const SymmetryOperation& operation : group) {
    permittivity += rotated(dipoles.permittivity, operation.cartesian) / order;
    for (std::size_t atom = 0; atom < charges.size(); ++atom)
      charges[operation.atom_image[atom]] += rotated(dipoles.charges[atom], operation.cartesian) / order;
  }
  for (const Matrix3& charge : charges) net += charge;
  for (Matrix3& charge : charges) charge -= neutral ? Matrix3(net / charges.size()) : Matrix3::Zero();
  dipoles.permittivity = (permittivity + permittivity.transpose()) / 2;
  dipoles.charges = charges;
}

/// The wavevectors, in fractional coordinates, at which a supercell is periodic.
std::vector<Vector3> commensurate_points(const Matrix3i& supercell) {
  const Matrix3 matrix = supercell.cast<double>();
  const int count = static_cast<int>(std::lround(std::abs(matrix.determinant())));
  const Matrix3i steps = (count * inverse_of(matrix).transpose()).array().round().cast<int>();
  std::vector<Vector3i> points = {Vector3i::Zero()};
  std::set<std::array<int, 3>> seen = {{0, 0, 0}};
  for (std::size_t n = 0; n < points.size(); ++n)
    for (const auto step : steps.colwise()) {
      const Vector3i next = (points[n] + step).unaryExpr([count](int x) { return (x % count + count) % count; });
      if (seen.insert(as_key(next)).second) points.push_back(next);
    }
  std::vector<Vector3> fractional;
  fractional.reserve(points.size());
  for (const Vector3i& point : points) fractional.emplace_back(point.cast<double>() / count);
  return fractional;
}

/// phonopy chooses Λ so that the Gaussian has fallen to 1e-10 on a sphere of 300 reciprocal vectors.
double phonopy_ewald_width(const Structure& structure, const Matrix3& permittivity) {
  const double radius = 2 * pi * std::cbrt(3 * 300 / (4 * pi * structure.volume()));
  return radius * std::sqrt(permittivity.trace() / 3 / (4 * std::log(1e10)));
}

/// Quantum ESPRESSO's dipole term has a self-term that gives it a sum rule of its own, and so has TDEP's.
void add_dipole_self_terms(ForeignCrystal& crystal) {
  const std::vector<Matrix3> sums = dipole_sums(crystal.structure, crystal.dipoles);
  for (HarmonicTerm& term : crystal.harmonic.terms)
    if (term.first == term.second && term.cell.isZero())
      term.value -= (sums[term.first] + sums[term.first].transpose()) / 2;
}

/// Adds `factor` times the Ewald sum to supercell constants, exactly at their own wavevectors.
void add_ewald_sum(ForeignCrystal& crystal, double factor) {
  const Structure& structure = crystal.structure;
  const std::vector<Vector3> points = commensurate_points(crystal.harmonic.supercell.value());
  for (const Vector3& point : points) {
    const Vector3 q = structure.reciprocal() * point;
    const Eigen::MatrixXcd matrix = dipole_matrix(structure, crystal.dipoles, q).matrix / points.size();
    for (HarmonicTerm& term : crystal.harmonic.terms)
      term.value += factor * (std::polar(1.0, -q.dot(structure.bond(term.first, term.second, term.cell))) *
                              matrix.block<3, 3>(3L * term.first, 3L * term.second))
                                 .real();
  }
}

}  // namespace

void separate_long_range(ForeignCrystal& crystal, const std::vector<SymmetryOperation>& group, bool neutral) {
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
  symmetrise_dipoles(dipoles, group, neutral);
  if (drop_if_uncharged()) return;

  if (crystal.harmonic_holds_dipoles) crystal.harmonic = crystal.harmonic.unshared();
  if (dipoles.scheme == Dipoles::Scheme::wang) {
    const Matrix3i supercell = crystal.harmonic.supercell.value();
    std::vector<HarmonicTerm> shares = crystal.harmonic.terms;
    for (HarmonicTerm& share : shares) share.value.setConstant(1 / std::abs(supercell.cast<double>().determinant()));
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
