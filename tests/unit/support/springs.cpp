#include "support/springs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "core/constants.hpp"

namespace viscoheat::test {
namespace {

constexpr double spring_length = 3 * angstrom, spring_reach = 1.19 * spring_length;

struct Place {
  Vector3 fractional;
  double mass = 20;  // Da
};

/// The terms of one atom's side of a spring with the energy g (e·Δu)ⁿ / n!.
template <int Order>
void add_stretching(ForceTerms<Order>& terms, const Site& own, const Site& other, const Vector3& e, double g) {
  for (unsigned far = 0; far < 1U << (Order - 1); ++far) {  // a bit for each later leg
    ForceTerm<Order> term{{own}};
    for (int leg = 1; leg < Order; ++leg) term.legs[leg] = (far >> (Order - 1 - leg) & 1) != 0 ? other : own;
    term.value.setConstant((Order - std::popcount(far)) % 2 == 0 ? g : -g);
    for (int n = 0; n < term.components; ++n)
      for (int leg = 0; leg < Order; ++leg) term.value(n) *= e[direction_of(leg, n, Order)];
    terms.push_back(term);
  }
}

/// The factor on a spring's strength, if those that leave the xy plane have the factor `across`.
double weakness_of(const Vector3& bond, double across) {
  return std::abs(bond.z()) > 1e-6 * spring_length ? across : 1;
}

/// One atom's side of a spring with the energy ½k (e·Δu)² + ½k′ |Δu|² + ⅙g (e·Δu)³.
void add_spring(Crystal& crystal, const Site& own, const Site& other, const Vector3& bond, double across) {
  const Vector3 e = bond.normalized();
  const double stiffness = 40 * weakness_of(bond, across) * std::exp(-2 * bond.norm() / spring_length);
  const Matrix3 harmonic = stiffness * (e * e.transpose() + 0.2 * Matrix3::Identity());
  crystal.harmonic.push_back({{own, own}, harmonic});
  crystal.harmonic.push_back({{own, other}, -harmonic});
  add_stretching(crystal.cubic, own, other, e, -30 * stiffness / spring_length);
}

/// `rows` are the lattice vectors in units of the spring length.
Crystal with_springs(const Matrix3& rows, const std::vector<Place>& sites, double across = 1) {
  Crystal crystal;
  crystal.structure.lattice = spring_length * rows.transpose();
  for (const Place& site : sites)
    crystal.structure.atoms.push_back({site.mass == 20 ? "Ne" : "Ar", crystal.structure.lattice * site.fractional,
                                       site.mass * dalton, 1e-4 * site.mass});
  const auto& atoms = crystal.structure.atoms;
  for (int atom = 0; atom < static_cast<int>(atoms.size()); ++atom)
    for (int other = 0; other < static_cast<int>(atoms.size()); ++other)
      for (int n = 0; n < 125; ++n) {
        const Vector3i cell(n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2);
        const Vector3 bond =
            crystal.structure.lattice * cell.cast<double>() + atoms[other].position - atoms[atom].position;
        if (bond.norm() > 0 && bond.norm() < spring_reach) add_spring(crystal, {atom}, {other, cell}, bond, across);
      }
  return crystal;
}

std::vector<SpringCrystal> make_spring_crystals() {
  const double h = std::sqrt(0.75), x = 0.11, y = 0.37;
  const Matrix3 cube = Matrix3::Identity(), tetragonal = Vector3(1, 1, 1.1).asDiagonal();
  const Matrix3 hexagonal{{1, 0, 0}, {-0.5, h, 0}, {0, 0, 1.1}},
      rhombohedral{{1, 0.1, 0.1}, {0.1, 1, 0.1}, {0.1, 0.1, 1}};
  const Matrix3 face_centred{{0, 0.8, 0.8}, {0.8, 0, 0.8}, {0.8, 0.8, 0}};
  const Place origin{{0, 0, 0}};
  // clang-format off
  return {
      {"-1", {3, 4, 3}, "Ag",
       with_springs(Matrix3{{1, 0, 0}, {0.2, 1.05, 0}, {0.1, -0.15, 0.9}}, {origin, {{0.4, 0.45, 0.6}, 40}})},
      {"2/m", {4, 3, 3}, "Ag Bg",
       with_springs(Matrix3{{1, 0, 0}, {0, 1.05, 0}, {0.2, 0, 0.9}}, {origin, {{0.4, 0.5, 0.55}, 40}})},
      {"mmm", {3, 4, 4}, "Ag B1g B2g B3g", with_springs(Vector3(1, 1.1, 0.9).asDiagonal(), {origin, {{0.5, 0.5, 0.4}, 40}})},
      {"4/m", {3, 3, 3}, "Ag Bg Eg",
       with_springs(tetragonal, {{{x, y, 0}}, {{1 - y, x, 0}}, {{1 - x, 1 - y, 0}}, {{y, 1 - x, 0}}})},
      {"4/mmm", {4, 4, 3}, "A1g A2g B1g B2g Eg", with_springs(tetragonal, {origin, {{0.5, 0.5, 0.4}, 40}})},
      {"-3", {3, 3, 3}, "Ag Eg", with_springs(rhombohedral, {{{x, y, 0.7}}, {{y, 0.7, x}}, {{0.7, x, y}}})},
      {"-3m", {4, 4, 4}, "A1g A2g Eg", with_springs(rhombohedral, {origin, {{0.45, 0.45, 0.45}, 40}})},
      {"6/m", {4, 4, 2}, "Ag Bg E1g E2g", with_springs(0.85 * hexagonal, {{{x, y, 0}}, {{1 - y, 1 + x - y, 0}}, {{y - x, 1 - x, 0}}})},
      {"6/mmm", {3, 3, 4}, "A1g A2g B1g B2g E1g E2g",
       with_springs(hexagonal, {{{1. / 3, 2. / 3, 0.25}}, {{2. / 3, 1. / 3, 0.75}}})},
      {"m-3", {3, 3, 3}, "Ag Eg Tg",
       with_springs(1.3 * cube, {{{x, x, x}}, {{0.5 - x, 1 - x, 0.5 + x}}, {{1 - x, 0.5 + x, 0.5 - x}}, {{0.5 + x, 0.5 - x, 1 - x}}})},
      {"m-3m", {4, 4, 4}, "A1g A2g Eg T1g T2g", with_springs(face_centred, {origin, {{0.25, 0.25, 0.25}}})},
  };
  // clang-format on
}

}  // namespace

const std::vector<SpringCrystal>& spring_crystals() {
  static const std::vector<SpringCrystal> crystals = make_spring_crystals();
  return crystals;
}

const SpringCrystal& spring_crystal(const std::string& laue_class) {
  const auto& all = spring_crystals();
  return *std::find_if(all.begin(), all.end(), [&](const SpringCrystal& one) { return one.laue_class == laue_class; });
}

Crystal with_fourth_order(Crystal crystal, std::mt19937& random, double across) {
  // A law of the length gives both sides of a spring, and its images, the same strength.
  const double phase = std::uniform_real_distribution<double>(0, 2 * pi)(random);
  for (const ForceTerm<2>& spring : crystal.harmonic) {
    const auto& [own, other] = spring.legs;
    const Vector3 bond = crystal.structure.bond(own, other);
    const double strength =
        5e22 * weakness_of(bond, across) * (1.5 + std::sin(phase + 40 * bond.norm() / spring_length));  // N/m³
    if (bond.norm() > 0) add_stretching(crystal.quartic, own, other, bond.normalized(), strength);
  }
  return crystal;
}

Crystal layered_springs() {
  constexpr double across = 0.05;
  std::mt19937 random(1);
  const Matrix3 rows{{std::sqrt(3.0), 0, 0}, {-std::sqrt(0.75), 1.5, 0}, {0, 0, 1.1}};
  return with_fourth_order(with_springs(rows, {{{1.0 / 3, 2.0 / 3, 0}}, {{2.0 / 3, 1.0 / 3, 0}, 40}}, across), random,
                           across);
}

Crystal random_spring_crystal(std::mt19937& random) {
  std::uniform_real_distribution<double> shake(-0.12, 0.12);
  Matrix3 rows = Matrix3::Identity();
  for (double& entry : rows.reshaped()) entry += shake(random);
  std::vector<Place> sites = {{Vector3::Constant(0.2)}, {Vector3::Constant(0.7), 40}};
  for (Place& site : sites)
    for (double& coordinate : site.fractional) coordinate += shake(random);
  return with_springs(rows, sites);
}

}  // namespace viscoheat::test
