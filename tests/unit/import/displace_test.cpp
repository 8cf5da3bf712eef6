// From a structure through displaced cells and a pair potential back to constants, and their rotational rule.
#include <random>

#include "core/strings.hpp"
#include "crystal/bonds.hpp"
#include "crystal/lattice.hpp"
#include "crystal/sum_rules.hpp"
#include "crystal/turning_rule.hpp"
#include "displace/compact_supercell.hpp"
#include "displace/displaced_set.hpp"
#include "import/frames/extended_xyz.hpp"
#include "import/judge/long_range.hpp"
#include "import/judge/prepare.hpp"
#include "import/pair_potential.hpp"
#include "import/run_folder.hpp"
#include "support/expect.hpp"
#include "support/springs.hpp"
#include "support/warnings.hpp"

namespace viscoheat::test {
namespace {

/// Of carbon, in a cell whose vectors are these rows in Å.
Structure carbons(const Matrix3& rows, const std::vector<Vector3>& fractional) {
  Structure structure{angstrom * rows.transpose(), {}};
  for (const Vector3& place : fractional)
    structure.atoms.push_back({"C", structure.lattice * place, natural_mass("C")});
  return structure;
}

Structure graphite_cell() {
  return carbons(Matrix3{{2.46, 0, 0}, {-1.23, 1.23 * std::sqrt(3), 0}, {0, 0, 6.7}},
                 {{0, 0, 0.25}, {0, 0, 0.75}, {1. / 3, 2. / 3, 0.25}, {2. / 3, 1. / 3, 0.75}});
}

Structure triclinic_cell(std::mt19937& random) {
  Structure structure = random_spring_crystal(random).structure;
  for (Atom& atom : structure.atoms) atom.mass = natural_mass(atom.species);
  return structure;
}

template <int Order>
double distance_between(ForceTerms<Order> terms, const ForceTerms<Order>& exact) {
  scale_terms(terms, -1);
  terms.insert(terms.end(), exact.begin(), exact.end());
  return std::sqrt(squared_norm(merged(terms, std::nullopt)) / squared_norm(exact));
}

/// As a calculator might save it: with other columns first, and its atoms shuffled, drifted and wrapped.
std::string saved_with_forces(const AtomFrame& cell, const std::vector<Vector3>& forces, std::mt19937& random) {
  const Structure& structure = cell.structure;
  std::vector<std::string> lines;
  const Vector3 drift = std::uniform_real_distribution<double>(0, 3)(random) * angstrom * Vector3(0.3, -0.5, 0.8);
  for (int n = 0; n < structure.size(); ++n) {
    Vector3 place = structure.atoms[n].position + drift;
    place -= structure.lattice * Vector3((inverse_of(structure.lattice) * place).array().floor());
    lines.push_back(fmt::format("{} {} 1 2 3 {}\n", structure.atoms[n].species, listed(Vector3(place / angstrom), " "),
                                listed(Vector3(forces[n] * angstrom / electronvolt), " ")));
  }
  std::shuffle(lines.begin(), lines.end(), random);
  const std::string plain = as_extended_xyz(cell);
  return replace_all(plain.substr(0, plain.find('\n', plain.find('\n') + 1) + 1), "pos:R:3",
                     "pos:R:3:momenta:R:3:forces:R:3") +
         listed(lines, "");
}

void expect_all_orders_back(const Structure& structure, double reach, std::mt19937& random) {
  const PairPotential potential(structure, reach);
  Reporter silent;
  const DisplacedSet set(
      structure,
      {.supercell = {}, .count = {}, .amplitude = 0.005 * angstrom, .cutoff = reach, .quartic_cutoff = reach}, silent);
  const Structure& at_rest = set.undisplaced().structure;
  EXPECT_GT(shortest_period(at_rest.lattice), 2 * reach);
  std::string text;
  for (long n = 0; n < set.count(); ++n) {
    const AtomFrame cell = parse_extended_xyz(as_extended_xyz(set.cell(n))).front();
    std::vector<Vector3> steps(at_rest.size());
    for (int atom = 0; atom < at_rest.size(); ++atom)
      steps[atom] = cell.structure.atoms[atom].position - at_rest.atoms[atom].position;
    text += saved_with_forces(cell, potential.forces(at_rest, steps), random);
  }
  const RunFolder run(RunFiles{{"cell.xyz", as_extended_xyz({structure})}, {"cells.xyz", text}});
  Sources sources{.cell = run.path() / "cell.xyz", .forces = {run.path() / "cells.xyz"}};
  const Crystal fitted = prepare_crystal(load_sources(sources, silent), {}, silent).crystal,
                exact = potential.crystal();
  EXPECT_LT(distance_between(fitted.harmonic, exact.harmonic), 1e-5);
  EXPECT_LT(distance_between(fitted.cubic, exact.cubic), 2e-3);
  EXPECT_LT(distance_between(fitted.quartic, exact.quartic), 5e-3);
}

template <int Order>
ForceTerms<Order> with_noise(ForceTerms<Order> terms, double share, const Structure& structure, std::mt19937& random) {
  ForceTerms<Order> noise = terms;
  for (ForceTerm<Order>& term : noise)
    for (double& value : term.value.reshaped()) value = std::normal_distribution<double>()(random);
  noise = permutation_average(group_average(noise, space_group(structure)));
  scale_terms(noise, share * std::sqrt(squared_norm(terms) / squared_norm(noise)));
  terms.insert(terms.end(), noise.begin(), noise.end());
  return permutation_average(terms);
}

Imported imported_with(const Crystal& crystal, std::optional<bool> rule, bool fitted, Reporter& reporter) {
  ForeignCrystal foreign{crystal.structure, {crystal.harmonic, {}}, {crystal.cubic, {}}, {}};
  foreign.quartic = {crystal.quartic, {}};
  foreign.fitted = fitted;
  return prepare_crystal(foreign, {.turning_rule = rule}, reporter);
}

}  // namespace

TEST(Displace, ThePairPotentialOfATriclinicCellComesBackAtEveryOrder) {
  std::mt19937 random(3);
  expect_all_orders_back(triclinic_cell(random), 2.6 * angstrom, random);
}

TEST(Displace, SoDoesThatOfALayeredOne) {
  std::mt19937 random(4);
  expect_all_orders_back(graphite_cell(), 2 * angstrom, random);
}

TEST(Displace, TheSupercellIsTheSmallestThatKeepsThePointGroup) {
  const Structure face_centred = carbons(Matrix3{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}, {{0, 0, 0}});
  // Such supercells are face-centred with n³ cells, simple with 4n³, or body-centred with 16n³.
  for (const auto& [period, cells] : {std::pair(1.9, 4), {2.5, 8}, {3.3, 16}, {4.1, 27}, {5.0, 64}})
    EXPECT_EQ(compact_supercell(face_centred, period * angstrom, exact_symmetry, 1000).determinant(), cells) << period;
  EXPECT_TRUE(
      fails_with("shorter --cutoff", [&] { compact_supercell(face_centred, 30 * angstrom, exact_symmetry, 1000); }));
}

TEST(Displace, ALargerSetBeginsWithTheSmallerAndItsCellsComeInOppositePairs) {
  Reporter silent;
  const auto set_of = [&](long count) {
    return DisplacedSet(
        graphite_cell(),
        {.supercell = {}, .count = count, .amplitude = 0.02 * angstrom, .cutoff = 2 * angstrom, .quartic_cutoff = {}},
        silent);
  };
  const DisplacedSet set = set_of(4);
  EXPECT_EQ(as_extended_xyz(set.cell(2)), as_extended_xyz(set_of(8).cell(2)));
  double squares = 0;
  for (int n = 0; const Atom& atom : set.undisplaced().structure.atoms) {
    const Vector3 step = set.cell(2).structure.atoms[n].position - atom.position;
    EXPECT_LT((set.cell(3).structure.atoms[n++].position - atom.position + step).norm(), 1e-12 * angstrom);
    squares += step.squaredNorm() / set.undisplaced().structure.size();
  }
  EXPECT_NEAR(std::sqrt(squares) / angstrom, 0.02, 1e-10);
}

TEST(TurningRule, APairPotentialObeysItAtEveryOrderAndGetsItBackAfterNoise) {
  std::mt19937 random(5);
  for (const Structure& structure : {triclinic_cell(random), graphite_cell()}) {
    const Crystal exact = PairPotential(structure, 3.5 * angstrom).crystal();
    Crystal noisy = exact;
    noisy.cubic = with_noise(exact.cubic, 0.05, structure, random);
    noisy.quartic = with_noise(exact.quartic, 0.05, structure, random);
    Reporter silent;
    const Imported clean = imported_with(exact, false, false, silent),
                   mended = imported_with(noisy, true, false, silent);
    for (const Defects& defects : {clean.cubic, clean.quartic}) EXPECT_LT(defects.turning.value(), 1e-12);
    for (const Defects& defects : {mended.cubic, mended.quartic}) EXPECT_GT(defects.turning.value(), 0.02);
    const Crystal& own = mended.crystal;
    EXPECT_LT(turning_error(structure, own.cubic, own.harmonic), 1e-8);
    EXPECT_LT(turning_error(structure, own.quartic, own.cubic), 1e-8);
    EXPECT_LT(sum_rule_error(own.cubic) + sum_rule_error(own.quartic), 1e-8);
    EXPECT_LT(distance_between(own.cubic, exact.cubic), 0.05 / 2);
    EXPECT_LT(distance_between(own.quartic, exact.quartic), 0.05 / 2);
  }
}

TEST(TurningRule, OnlyALayeredCrystalIsWarnedOfItAndOnlyItsFitGetsItUnasked) {
  std::mt19937 random(6);
  for (const bool layered : {true, false}) {
    Crystal noisy = PairPotential(layered ? graphite_cell() : triclinic_cell(random), 3.5 * angstrom).crystal();
    EXPECT_EQ(is_layered(noisy.structure), layered);
    noisy.cubic = with_noise(noisy.cubic, 0.05, noisy.structure, random);
    const auto outcome = [&](std::optional<bool> rule, bool fitted) {
      Warnings warnings;
      const Crystal own = imported_with(noisy, rule, fitted, warnings).crystal;
      return std::pair(warnings.mention("rotational rule"), distance_between(own.cubic, noisy.cubic) > 1e-10);
    };
    EXPECT_EQ(outcome({}, false), std::pair(layered, false));
    EXPECT_EQ(outcome({}, true), std::pair(false, layered));
    EXPECT_EQ(outcome(false, true), std::pair(layered, false));
  }
}

// The sum over a supercell's wavevectors has the constants of all images of a pair. In a large one the others add
// little.
TEST(TurningRule, TheDipolesConstantBetweenTwoAtomsIsThatOfTheirEwaldSum) {
  std::mt19937 random(7);
  const Structure structure = triclinic_cell(random);
  const Matrix3 charge{{1, 0.3, 0}, {0.1, 1.2, -0.2}, {0, 0.4, 0.8}};
  ForeignCrystal polar;
  polar.structure = structure;
  polar.harmonic.supercell = 15 * Matrix3i::Identity();
  polar.harmonic.terms.emplace_back().legs[1].atom = 1;
  polar.dipoles = {
      Dipoles::Scheme::ewald, Vector3(4, 5, 6).asDiagonal(), {charge, -charge}, 0.8 / angstrom, Vector3i::Ones(), {}};
  put_back_ewald_sum(polar);
  EXPECT_LT(relative_error(ewald_constant(structure, polar.dipoles, {0}, {1}), Matrix3(polar.harmonic.terms[0].value)),
            0.03);
}

}  // namespace viscoheat::test
