// What the importer makes of the constants that it has read: their symmetry, their sum rules and their likeness to a
// solid's.
#include <random>

#include "core/output_file.hpp"
#include "crystal/averaging.hpp"
#include "import/espresso/q2r.hpp"
#include "import/judge/prepare.hpp"
#include "import/shengbte/files.hpp"
#include "phonon/modes.hpp"
#include "support/expect.hpp"
#include "support/warnings.hpp"
#include "text/text_file.hpp"

namespace viscoheat::test {
namespace {

void tie_together(ForeignCrystal& crystal, int first, int second, const Vector3i& cell, const Matrix3& spring) {
  ForceTerms<2>& terms = crystal.harmonic.terms;
  terms.insert(terms.end(), {{{Site{first}, Site{second, cell}}, -spring},
                             {{Site{second}, Site{first, -cell}}, -spring},
                             {{Site{first}, Site{first}}, spring},
                             {{Site{second}, Site{second}}, spring}});
  terms = merged(terms, std::nullopt);
}

/// One atom in a box, with springs of these stiffnesses along the axes.
ForeignCrystal one_atom_box(const Vector3& sides, const Vector3& springs) {
  ForeignCrystal crystal{{angstrom * sides.asDiagonal(), {{"Si", Vector3::Zero(), 28.0855 * dalton}}}, {}, {}, {}};
  for (int axis = 0; axis < 3; ++axis)
    tie_together(crystal, 0, 0, Vector3i::Unit(axis),
                 springs[axis] * (Vector3::Unit(axis) + Vector3::Constant(0.1)).asDiagonal());
  return crystal;
}

ForeignCrystal example_silicon() {
  ForeignCrystal crystal = parse_q2r_text(read_text_file(source_path("examples/silicon/silicon.fc")));
  crystal.cubic =
      parse_blocks<3>(read_text_file(source_path("examples/silicon/FORCE_CONSTANTS_3RD")), crystal.structure).constants;
  return crystal;
}

}  // namespace

TEST(Symmetry, ConstantsThatReallyHaveLessKeepItThroughTheCrystalFile) {
  Warnings warnings;
  const Imported imported = prepare_crystal(one_atom_box({2.5, 2.5, 2.5}, {100, 100, 101}), {}, warnings);
  EXPECT_EQ(imported.space_group, "P4/mmm (123)");
  EXPECT_TRUE(warnings.mention("keep it"));
  const TemporaryFile file;
  netcdf::Writer writer(file.path(), "crystal");
  write_crystal(writer, imported.crystal);
  writer.close();
  const Crystal crystal = read_crystal(netcdf::Reader(file.path()));
  EXPECT_EQ(space_group(crystal.structure).size(), 16);
  EXPECT_NEAR(frequencies_at(crystal, {0, 0, 0.5})[2] / frequencies_at(crystal, {0.5, 0, 0})[2], std::sqrt(1.01), 1e-9);
}

TEST(Symmetry, NoiseIsAveragedAwayUnlessTheUserSaysOtherwise) {
  std::mt19937 random(3);
  ForeignCrystal noisy = one_atom_box({2.5, 2.5, 2.5}, {100, 100, 100});
  for (ForceTerm<2>& term : noisy.harmonic.terms)
    for (double& value : term.value.reshaped()) value += std::normal_distribution<double>(0, 1)(random);
  Reporter silent;
  EXPECT_EQ(prepare_crystal(noisy, {}, silent).space_group, "Pm-3m (221)");
  EXPECT_EQ(prepare_crystal(noisy, {.symmetry = SymmetryChoice::constants}, silent).space_group, "P1 (1)");
}

TEST(PrimitiveCell, ItIsNotHalvedWhereTheAtomsOrTheConstantsAlternate) {
  const auto atoms_left = [](double alternation, const Atom& second, const std::vector<double>& variances) {
    ForeignCrystal chain{
        {angstrom * Vector3(2.5, 2.5, 5).asDiagonal(), {{"Si", Vector3::Zero(), 28 * dalton}, second}}, {}, {}, {}};
    for (const int atom : {0, 1}) {
      for (const int axis : {0, 1}) tie_together(chain, atom, atom, Vector3i::Unit(axis), 50 * Matrix3::Identity());
      tie_together(chain, atom, 1 - atom, {0, 0, atom}, 50 * (1 + atom * alternation) * Matrix3::Identity());
    }
    Reporter silent;
    return prepare_crystal(chain, {.isotopes = {true, {}, variances}}, silent).crystal.structure.size();
  };
  const Vector3 middle(0, 0, 2.5 * angstrom);
  EXPECT_EQ(atoms_left(0, {"Si", middle, 28 * dalton}, {}), 1);
  EXPECT_EQ(atoms_left(0, {"Si", middle, 28 * dalton}, {1e-4, 1e-4}), 1);
  EXPECT_EQ(atoms_left(0, {"Si", middle, 28 * dalton}, {1e-4, 2e-4}), 2);
  EXPECT_EQ(atoms_left(0, {"Si", middle, 29 * dalton}, {}), 2);
  EXPECT_EQ(atoms_left(0, {"Si2", middle, 28 * dalton}, {}), 2);
  EXPECT_EQ(atoms_left(0, {"Si", middle, 28 * dalton, 0, 1}, {}), 2);
  EXPECT_EQ(atoms_left(0.03, {"Si", middle, 28 * dalton}, {}), 2);
}

TEST(Layer, TheRotationalRulesMakeItsFlexuralBranchQuadratic) {
  // Springs across the layer to first and second neighbours bend it. Here they are 1% out of balance, as under stress.
  ForeignCrystal layer = one_atom_box({2.5, 2.5, 20}, {100, 100, 0});
  for (const int axis : {0, 1}) tie_together(layer, 0, 0, 2 * Vector3i::Unit(axis), Vector3(0, 0, -2.525).asDiagonal());
  Warnings warnings;
  EXPECT_LT(frequencies_at(prepare_crystal(layer, {}, warnings).crystal, {0.01, 0, 0})[0], 0);
  EXPECT_TRUE(warnings.mention("--thickness"));
  const Crystal mended = prepare_crystal(layer, {.rotational_rules = true}, warnings).crystal;
  const double near = frequencies_at(mended, {0.002, 0.001, 0})[0], far = frequencies_at(mended, {0.004, 0.002, 0})[0];
  EXPECT_GT(near, 0);
  EXPECT_NEAR(far / near, 4, 1e-3);
}

TEST(Layer, TheRotationalRulesCountTheDipoles) {
  ForeignCrystal layer = one_atom_box({2.5, 2.5, 15}, {100, 100, 0});
  layer.structure.atoms.push_back({"C", angstrom * Vector3(1.25, 1.25, 0), 12.011 * dalton});
  for (const int n : {0, 1, 2, 3}) tie_together(layer, 0, 1, {-(n % 2), -(n / 2), 0}, Vector3(80, 80, 20).asDiagonal());
  for (const int axis : {0, 1}) tie_together(layer, 0, 0, 2 * Vector3i::Unit(axis), Vector3(0, 0, -7.5).asDiagonal());
  layer.dipoles = {Dipoles::Scheme::ewald,
                   2 * Matrix3::Identity(),
                   {Matrix3::Identity(), -Matrix3::Identity()},
                   1e10,
                   Vector3i::Ones(),
                   {}};
  Reporter silent;
  const Crystal mended = prepare_crystal(layer, {.rotational_rules = true}, silent).crystal;
  EXPECT_NEAR(frequencies_at(mended, {0.004, 0, 0})[0] / frequencies_at(mended, {0.002, 0, 0})[0], 4, 1e-2);
}

TEST(Layer, AWideGapBetweenSheetsIsNoVacuum) {
  for (const double gap : {4.7, 5.5, 12.0}) {
    Warnings warnings;
    prepare_crystal(one_atom_box({2.5, 2.5, gap}, {100, 100, 1}), {}, warnings);
    EXPECT_EQ(warnings.mention("--thickness"), gap > 10);
  }
}

TEST(Wire, ItIsRefusedByNameButHasFrequencies) {
  Reporter silent;
  const ForeignCrystal wire = one_atom_box({12, 2.5, 12}, {0, 100, 0});
  EXPECT_TRUE(fails_with("fourth zero mode", [&] { prepare_crystal(wire, {}, silent); }));
  EXPECT_GT(frequencies_at(prepare_crystal(wire, {.for_transport = false}, silent).crystal, {0, 0.5, 0})[2], 0);
}

TEST(Plausibility, EachWrongUnitDrawsItsWarning) {
  const ForeignCrystal silicon = example_silicon();
  const auto warnings_for = [&](double length, double harmonic, double cubic, double mass) {
    ForeignCrystal crystal = silicon;
    crystal.structure.lattice *= length;
    for (Atom& atom : crystal.structure.atoms) atom = {atom.species, length * atom.position, mass * atom.mass};
    for (ForceTerm<2>& term : crystal.harmonic.terms) term.value *= harmonic;
    for (ForceTerm<3>& term : crystal.cubic.terms) term.value *= cubic;
    Warnings warnings;
    prepare_crystal(crystal, {.isotopes = {false, {}, {}}}, warnings);
    return warnings;
  };
  EXPECT_EQ(warnings_for(1, 1, 1, 1).text, "");
  for (const double factor : {0.529, 1.89}) EXPECT_TRUE(warnings_for(factor, 1, 1, 1).mention("shortest bond"));
  for (const double factor : {1 / 48.6, 48.6})
    EXPECT_TRUE(warnings_for(1, factor, factor, 1).mention("highest frequency"));
  for (const double factor : {1 / 91.8, 91.8, 1 / 3.57, -1.0})
    EXPECT_TRUE(warnings_for(1, 1, factor, 1).mention("Grüneisen"));
  EXPECT_TRUE(warnings_for(1, 1, 1, 20).mention("density"));
}

}  // namespace viscoheat::test
