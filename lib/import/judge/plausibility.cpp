#include "import/judge/plausibility.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "crystal/bonds.hpp"
#include "crystal/isotopes.hpp"

namespace viscoheat {
namespace {

/// The force that pulls each atom back, for a unit step in an average direction, in N/m.
std::vector<double> atom_stiffnesses(const Structure& structure, const ForceTerms<2>& harmonic) {
  std::vector<double> stiffnesses(structure.size());
  for (const ForceTerm<2>& term : harmonic)
    if (term.legs[0].atom == term.legs[1].atom && term.legs[1].cell.isZero())
      stiffnesses[term.legs[0].atom] += term.value.trace() / 3;
  return stiffnesses;
}

/// The harmonic constants with the self-terms of the Ewald sum, which they leave out. A self-term is the mean of its
/// block over the zone, and the dipoles' forces on other cells nearly cancel on a mesh of two points each way.
ForceTerms<2> with_dipole_self_terms(const Crystal& crystal) {
  ForceTerms<2> terms = crystal.harmonic;
  if (crystal.dipoles.scheme != Dipoles::Scheme::ewald) return terms;
  for (const Vector3& point : {Vector3(1, 1, 1), Vector3(-1, 1, 1), Vector3(1, -1, 1), Vector3(1, 1, -1)}) {
    const Vector3 q = crystal.structure.reciprocal() * point / 4;
    const Eigen::MatrixXcd matrix = ewald_matrix(crystal.structure, crystal.dipoles, q);
    for (int atom = 0; atom < crystal.structure.size(); ++atom)
      terms.push_back({{Site{atom}, Site{atom}}, matrix.block<3, 3>(3L * atom, 3L * atom).real() / 4});
  }
  return terms;
}

/// About the highest frequency, in rad/s: that of the quickest atom when its neighbours move against it.
double top_frequency(const Structure& structure, const ForceTerms<2>& harmonic) {
  const std::vector<double> stiffnesses = atom_stiffnesses(structure, harmonic);
  double square = 0;
  for (int atom = 0; atom < structure.size(); ++atom)
    square = std::max(square, 2 * stiffnesses[atom] / structure.atoms[atom].mass);
  return std::sqrt(square);
}

void judge_geometry(const Structure& structure, Reporter& reporter) {
  if (const auto bond = incredible_bond(structure))
    reporter.warn(fmt::format(
        "the shortest bond, {}–{}, is {:.3g} Å long, where a solid has about {:.2g} Å: check the elements and the unit "
        "of length (--length-unit)",
        structure.atoms[bond->first].species, structure.atoms[bond->second].species, bond->length / angstrom,
        bond->expected / angstrom));
  constexpr double lightest = 70, densest = 25000;  // kg/m³, just beyond solid hydrogen and osmium
  const double density = density_of(structure);
  if (density > densest || (density < lightest && extended_dimensions(structure) == 3))
    reporter.warn(fmt::format(
        "the density is {:.3g} g/cm³, which is no solid's: check the masses and the unit of length", density / 1000));
}

/// Whether its atoms are all of the lightest gases, whose solids are softer than any other.
bool is_frozen_gas(const Structure& structure) {
  return std::all_of(structure.atoms.begin(), structure.atoms.end(), [](const Atom& atom) {
    const std::string element = likely_element(atom).value_or("");
    return element == "H" || element == "He" || element == "Ne" || element == "Ar";
  });
}

/// The units in use differ by factors of 2 to 100, and this notices those of 20 and more.
bool stiffness_is_credible(const Structure& structure, const ForceTerms<2>& harmonic) {
  const double product = bond_stiffness(structure, harmonic) / (electronvolt * angstrom);
  return product > (is_frozen_gas(structure) ? 0.4 : 7) && product < 1500;
}

/// Between neighbours in the solid of a noble gas without pressure, in m. 0 for any other atom.
double noble_distance(const Atom& atom) {
  static const std::map<std::string, double> distances = {
      {"He", 3.6}, {"Ne", 3.16}, {"Ar", 3.76}, {"Kr", 4.0}, {"Xe", 4.34}};
  const auto found = distances.find(likely_element(atom).value_or(""));
  return found == distances.end() ? 0 : found->second * angstrom;
}

/// The square of how far `value` is outside a range, in units of `spread` on a logarithmic scale.
double oddness_outside(double value, double least, double most, double spread) {
  return std::pow(std::log(value / std::clamp(value, least, most)) / spread, 2);
}

}  // namespace

double density_of(const Structure& structure) {
  double mass = 0;
  for (const Atom& atom : structure.atoms) mass += atom.mass;
  return mass / structure.volume();
}

double bond_stiffness(const Structure& structure, const ForceTerms<2>& harmonic) {
  const std::vector<double> stiffnesses = atom_stiffnesses(structure, harmonic);
  double largest = 0;
  for (int atom = 0; atom < structure.size(); ++atom)
    largest = std::max(largest, stiffnesses[atom] * std::pow(nearest_distance(structure, atom), 3));
  return largest;
}

// The spreads are set by the ends of each range. Bonds have 0.68 of their radii in uranyl and 1.34 in TlCl. Balls of
// those radii fill 0.05 of ice and all of BaO, and any less of a box with vacuum. Pressure shortens a noble gas's
// bonds.
double cell_oddness(const Structure& structure) {
  const double heavy = oddness_outside(density_of(structure), 0, 22600, 0.2);
  const Bond bond = tightest_bond(structure);
  if (std::isinf(bond.length)) return heavy;  // no element is known
  const double first = noble_distance(structure.atoms[bond.first]),
               second = noble_distance(structure.atoms[bond.second]);
  if (first > 0 && second > 0) return heavy + oddness_outside(2 * bond.length / (first + second), 0.9, 0.9, 0.2);
  const double filling = covalent_filling(structure);
  return heavy + oddness_outside(bond.length / bond.expected, 1, 1, 0.13) + oddness_outside(filling, 0, 0.4, 0.55) +
         std::min(4.0, oddness_outside(filling, 0.4, INFINITY, 1.2));
}

// The range is from the softest ionic crystals to tungsten.
double stiffness_oddness(const Structure& structure, double bond_stiffness) {
  const double product = bond_stiffness / (electronvolt * angstrom);
  if (!(product > 0)) return 0;
  return is_frozen_gas(structure) ? oddness_outside(product, 1, 90, 0.45) : oddness_outside(product, 15, 300, 0.45);
}

// Σ ω² over all modes is the trace of the self-terms over the masses, and γ = −d ln ω² / 6 dε for a strain ε.
double mean_gruneisen(const Structure& structure, const ForceTerms<2>& harmonic, const ForceTerms<3>& cubic) {
  const std::vector<double> stiffnesses = atom_stiffnesses(structure, harmonic);
  double squares = 0, change = 0;
  for (int atom = 0; atom < structure.size(); ++atom) squares += 3 * stiffnesses[atom] / structure.atoms[atom].mass;
  for (const ForceTerm<3>& term : cubic) {
    const auto& [first, second, third] = term.legs;
    if (second.atom != first.atom || !second.cell.isZero()) continue;
    const Vector3 bond = structure.bond(first, third);
    for (long a = 0; a < 3; ++a) change += term.value.row(4 * a).dot(bond) / structure.atoms[first.atom].mass;
  }
  return -change / (6 * squares);
}

bool gruneisen_is_credible(double mean) { return mean > 0.35 && mean < 5; }

void warn_if_unlike_a_solid(const Crystal& crystal, Reporter& reporter) {
  judge_geometry(crystal.structure, reporter);
  const ForceTerms<2> harmonic = with_dipole_self_terms(crystal);
  const double top = top_frequency(crystal.structure, harmonic) / terahertz;
  if (top < 0.5 || top > 200 || !stiffness_is_credible(crystal.structure, harmonic))
    reporter.warn(fmt::format(
        "the highest frequency is about {:.3g} THz, which no solid with such bonds has: check the masses and the unit "
        "of the harmonic constants (--fc-unit)",
        top));
  if (crystal.cubic.empty()) return;
  if (const double mean = mean_gruneisen(crystal.structure, harmonic, crystal.cubic); !gruneisen_is_credible(mean))
    reporter.warn(
        fmt::format("the mean Grüneisen parameter is {:.2g}, where a solid has 0.5 to 3: check the units of both "
                    "orders (--fc-unit, --fc3-unit), and that their files list the atoms in the same order",
                    mean));
  if (crystal.quartic.empty()) return;
  // Morse's potential has 0.8. The usual units of the fourth order differ by a factor of 170.
  const double ratio = std::sqrt(squared_norm(crystal.quartic) * squared_norm(harmonic)) / squared_norm(crystal.cubic);
  if (ratio < 0.1 || ratio > 30)
    reporter.warn(
        fmt::format("the fourth order times the second is {:.2g} times the square of the third, where a solid has "
                    "about 1: check its unit (--fc4-unit)",
                    ratio));
}

}  // namespace viscoheat
