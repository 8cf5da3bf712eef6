#include "crystal/bonds.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/isotopes.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// In m, or 0 if it is not known. From B. Cordero et al., "Covalent radii revisited", Dalton Trans. 2008, 2832.
double covalent_radius(const std::string& element) {
  static const std::vector<std::string_view> picometres = split(
      "H 31 He 28 Li 128 Be 96 B 84 C 76 N 71 O 66 F 57 Ne 58 Na 166 Mg 141 Al 121 Si 111 P 107 S 105 Cl 102 Ar 106 "
      "K 203 Ca 176 Sc 170 Ti 160 V 153 Cr 139 Mn 139 Fe 132 Co 126 Ni 124 Cu 132 Zn 122 Ga 122 Ge 120 As 119 Se 120 "
      "Br 120 Kr 116 Rb 220 Sr 195 Y 190 Zr 175 Nb 164 Mo 154 Tc 147 Ru 146 Rh 142 Pd 139 Ag 145 Cd 144 In 142 Sn 139 "
      "Sb 139 Te 138 I 139 Xe 140 Cs 244 Ba 215 La 207 Ce 204 Pr 203 Nd 201 Pm 199 Sm 198 Eu 198 Gd 196 Tb 194 Dy 192 "
      "Ho 192 Er 189 Tm 190 Yb 187 Lu 187 Hf 175 Ta 170 W 162 Re 151 Os 144 Ir 141 Pt 136 Au 136 Hg 132 Tl 145 Pb 146 "
      "Bi 148 Po 140 At 150 Rn 150 Fr 260 Ra 221 Ac 215 Th 206 Pa 200 U 196 Np 190 Pu 187 Am 180 Cm 169",
      ' ');
  const auto found = std::find(picometres.begin(), picometres.end(), element);
  return found == picometres.end() ? 0 : 1e-12 * to_number(*(found + 1)).value_or(0);
}

std::vector<double> covalent_radii(const Structure& structure) {
  std::vector<double> radii;
  radii.reserve(structure.atoms.size());
  for (const Atom& atom : structure.atoms) radii.push_back(covalent_radius(likely_element(atom).value_or("")));
  return radii;
}

/// The vectors from one atom to the images of another in the 27 nearest cells. Quick, for sums over all pairs.
class NearImages {
 public:
  explicit NearImages(const Structure& structure)
      : atoms_(structure.atoms), basis_(reduced_basis(structure.lattice)), inverse_(inverse_of(basis_)) {}

  std::array<Vector3, 27> operator()(int first, int second) const {
    Vector3 fractional = inverse_ * (atoms_[second].position - atoms_[first].position);
    fractional -= Vector3(fractional.array().round());
    std::array<Vector3, 27> vectors;
    for (int n = 0; n < 27; ++n)
      vectors.at(n) = basis_ * (fractional + Vector3i(n / 9 - 1, n / 3 % 3 - 1, n % 3 - 1).cast<double>());
    return vectors;
  }

  double distance(int first, int second) const {
    double least = INFINITY;
    for (const Vector3& vector : (*this)(first, second))
      if (first != second || !vector.isZero(0)) least = std::min(least, vector.squaredNorm());
    return std::sqrt(least);
  }

 private:
  const std::vector<Atom>& atoms_;
  Matrix3 basis_, inverse_;
};

/// Walks from atom to touching atom, where each is a ball of its radius. A walk that comes back to an atom in another
/// cell has found a direction of extent.
int joined_dimensions(const Structure& structure, const std::vector<double>& radii) {
  const NearImages images(structure);
  std::vector<Vector3> directions, places(structure.size());
  std::vector<bool> reached(structure.size());
  const auto add_direction = [&](Vector3 loop) {
    for (const Vector3& direction : directions) loop -= direction.dot(loop) * direction;
    if (loop.norm() > position_tolerance) directions.push_back(loop.normalized());
  };
  for (int start = 0; start < structure.size(); ++start) {
    if (reached[start]) continue;
    reached[start] = true;
    places[start].setZero();
    for (std::vector<int> waiting = {start}; !waiting.empty() && directions.size() < 3;) {
      const int atom = waiting.back();
      waiting.pop_back();
      for (int other = 0; other < structure.size(); ++other)
        for (const Vector3& bond : images(atom, other)) {
          if (bond.norm() > radii[atom] + radii[other]) continue;
          if (!reached[other]) {
            reached[other] = true;
            places[other] = places[atom] + bond;
            waiting.push_back(other);
          }
          add_direction(places[atom] + bond - places[other]);
        }
    }
  }
  return static_cast<int>(directions.size());
}

}  // namespace

double nearest_distance(const Structure& structure, int atom) {
  const NearImages images(structure);
  double least = INFINITY;
  for (int other = 0; other < structure.size(); ++other) least = std::min(least, images.distance(atom, other));
  return least;
}

double shortest_distance(const Structure& structure) {
  double shortest = INFINITY;
  for (int atom = 0; atom < structure.size(); atom += 1 + (structure.size() - 1) / max_atoms)
    shortest = std::min(shortest, nearest_distance(structure, atom));
  return shortest;
}

Bond tightest_bond(const Structure& structure) {
  const std::vector<double> radii = covalent_radii(structure);
  const NearImages images(structure);
  Bond tightest{0, 0, INFINITY, 1};
  for (int first = 0; first < structure.size(); first += 1 + structure.size() / max_atoms)
    for (int second = 0; second < structure.size(); ++second) {
      const Bond bond{first, second, images.distance(first, second), radii[first] + radii[second]};
      if (bond.length * tightest.expected < tightest.length * bond.expected) tightest = bond;
    }
  return tightest;
}

double covalent_filling(const Structure& structure) {
  double cubes = 0;
  for (const double radius : covalent_radii(structure)) cubes += std::pow(radius, 3);
  return 4 * pi / 3 * cubes / structure.volume();
}

std::optional<Bond> incredible_bond(const Structure& structure) {
  constexpr double shortest = 0.65, longest = 1.45;  // of the radii; triple bonds have 0.7, and ionic ones up to 1.35
  // A noble gas, or an atom of no known element, may stand at any distance.
  const bool all_bind = std::all_of(structure.atoms.begin(), structure.atoms.end(), [](const Atom& atom) {
    const std::string element = likely_element(atom).value_or("");
    return covalent_radius(element) > 0 &&
           std::string_view(" He Ne Ar Kr Xe Rn ").find(" " + element + " ") == std::string_view::npos;
  });
  const Bond tightest = tightest_bond(structure);
  const double ratio = tightest.length / tightest.expected;
  return ratio < shortest || (all_bind && ratio > longest) ? std::optional(tightest) : std::nullopt;
}

int extended_dimensions(const Structure& structure) {
  // Across the widest gaps of bulk crystals, between atoms that do not face each other.
  double touching = 6.5 * angstrom;
  for (int atom = 0; atom < structure.size(); ++atom)
    touching = std::max(touching, 1.3 * nearest_distance(structure, atom));
  return joined_dimensions(structure, std::vector(structure.size(), touching / 2));
}

// A bond may be a quarter longer than its covalent radii, or than the tightest one would have them. Even the narrow gap
// of Bi₂Te₃ is more.
bool is_layered(const Structure& structure) {
  std::vector<double> radii = covalent_radii(structure);
  const Bond tightest = tightest_bond(structure);
  for (double& radius : radii) radius *= 1.25 * std::max(1.0, tightest.length / tightest.expected);
  return joined_dimensions(structure, radii) == 2;
}

void refuse_wire(const Structure& structure) {
  const int dimensions = extended_dimensions(structure);
  if (dimensions == 0) fail("this is a molecule in a box of vacuum, and no crystal");
  if (dimensions == 1)
    fail(
        "this is a wire or a tube in a box of vacuum. Its twist about its axis is a fourth zero mode, and only the "
        "three translations are handled, so wires are not supported");
}

}  // namespace viscoheat
