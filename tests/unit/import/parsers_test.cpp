#include <Eigen/Geometry>

#include "crystal/averaging.hpp"
#include "crystal/sum_rules.hpp"
#include "import/alamode/files.hpp"
#include "import/d3q/thermal2.hpp"
#include "import/espresso/cell.hpp"
#include "import/espresso/q2r.hpp"
#include "import/judge/prepare.hpp"
#include "import/phonopy/text_files.hpp"
#include "import/phonopy/units.hpp"
#include "import/shengbte/files.hpp"
#include "import/shengbte/namelist.hpp"
#include "import/tdep/files.hpp"
#include "phonon/dynamical_matrix.hpp"
#include "support/expect.hpp"
#include "support/springs.hpp"
#include "text/line_reader.hpp"
#include "text/text_file.hpp"

namespace viscoheat::test {

TEST(Fortran, NumbersMayLoseTheLetterOfTheirExponent) {
  EXPECT_EQ(fortran_number("1.0d-1"), 0.1);
  EXPECT_EQ(fortran_number("-5.5-112"), -5.5e-112);
  for (const char* word : {"1-2", "1,5", "NaN", "*****", ""}) EXPECT_FALSE(fortran_number(word)) << word;
}

TEST(Namelist, SlicesRepeatsAndSkippedValuesLandWhereFortranPutsThem) {
  const Namelist names("title\n&Group A(:,2) = 2*1.5d0 ! comment\n a(1,1)=7, b=1,,3 name='x/y' /\n");
  EXPECT_EQ(names.numbers("a", {2, 2}, "0"), (std::vector<double>{7, 0, 1.5, 1.5}));
  EXPECT_EQ(names.numbers("b", {3}, "9"), (std::vector<double>{1, 9, 3}));
  EXPECT_EQ(names.words("name", {}).front(), "x/y");
  EXPECT_TRUE(fails_with("incomplete", [&] { names.numbers("a", {2, 2}); }));
  EXPECT_TRUE(fails_with("too many", [] { Namelist("&g a=999999999999*1 /").numbers("a", {3}); }));
  EXPECT_TRUE(fails_with("truncated", [] { const Namelist cut("&g a=1"); }));
}

TEST(Espresso, EachBravaisLatticeHasItsSpaceGroup) {
  const std::map<int, int> groups = {{1, 221}, {2, 225}, {3, 229},  {-3, 229}, {4, 191},  {5, 166}, {-5, 166},
                                     {6, 123}, {7, 139}, {8, 47},   {9, 65},   {-9, 65},  {91, 65}, {10, 69},
                                     {11, 71}, {12, 10}, {-12, 10}, {13, 12},  {-13, 12}, {14, 2}};
  for (const auto& [ibrav, number] : groups) {
    const Structure structure{4 * angstrom * bravais_lattice(ibrav, {1, 1.13, 1.37, 0.21, 0.17, 0.09}),
                              {{"Si", Vector3::Zero(), dalton}}};
    EXPECT_TRUE(space_group_name(structure).ends_with(fmt::format("({})", number))) << ibrav;
  }
}

TEST(Truncation, AThirdOrderFileNamesItsLastGoodBlock) {
  const Structure structure = parse_q2r_text(read_text_file(source_path("examples/silicon/silicon.fc"))).structure;
  const std::string text = read_text_file(source_path("examples/silicon/FORCE_CONSTANTS_3RD"));
  EXPECT_TRUE(fails_with("last good block is 2 of 2102", [&] { parse_blocks<3>(text.substr(0, 1800), structure); }));
  EXPECT_TRUE(
      fails_with("truncated", [&] { parse_blocks<3>("1" + text.substr(4, text.find("\n\n2\n") - 4 - 3), structure); }));
}

TEST(Truncation, AHeaderThatPromisesTooMuchIsRefusedAtOnce) {
  EXPECT_TRUE(fails_with(
      "promises", [] { parse_q2r_text("1 1 1 5.67 0 0 0 0 0\n1 'Si' 28\n1 1 0 0 0\nF\n200 200 200\n1 1 1 1\n"); }));
}

TEST(Poscar, AllItsFormsGiveTheSameStructure) {
  const std::string lattice = "2 0 0\n0 2 0\n0 0 2\n";
  for (const std::string& text : {"x\n1.5\n" + lattice + "Cs Cl\n1 1\nDirect\n0 0 0\n.5 .5 .5\n",
                                  "Cs Cl\n-27\n" + lattice + "1 1\nSelective\nCartesian\n0 0 0 T T F\n1 1 1 T T T\n"}) {
    Reporter silent;
    const Structure structure = parse_poscar(text, {}, silent);
    EXPECT_NEAR(structure.atoms[1].position.z() / angstrom, 1.5, 1e-12);
    EXPECT_NEAR(structure.atoms[1].mass / dalton, 35.453, 1e-3);
  }
}

TEST(Poscar, NoElementIsGuessedFromFreeText) {
  Reporter silent;
  const std::string rest = "\n3\n1 0 0\n0 1 0\n0 0 1\n1\nDirect\n0 0 0\n";
  for (const std::string title : {"Cubic silicon", "As grown", "bulk", "SI", ""})
    EXPECT_TRUE(fails_with("--elements", [&] { parse_poscar(title + rest, {}, silent); })) << title;
  EXPECT_EQ(parse_poscar("Cubic" + rest, {"Ge"}, silent).atoms[0].species, "Ge");
  EXPECT_TRUE(fails_with("no chemical element", [] { natural_mass("Carbon"); }));
  EXPECT_EQ(likely_element({"Carbon", Vector3::Zero(), 12.01 * dalton}), "C");
}

TEST(Poscar, TdepsSpecialSpeciesAreMomentsAndMixtures) {
  Reporter silent;
  const auto with = [&](const std::string& atoms) {
    return parse_poscar("title\n4\n1 0 0\n0 1 0\n0 0 1\n" + atoms, {}, silent, PoscarReader::tdep);
  };
  for (const char* atoms :
       {"CM\n2\nDirect\n0 0 0 Fe 2\n.5 .5 .5 Fe -2\n", "NCM\n2\nDirect\n0 0 0 Fe 0 0 2\n.5 .5 .5 Fe 0 2 0\n"}) {
    const Structure iron = with(atoms);
    EXPECT_NEAR(iron.atoms[1].mass / dalton, 55.845, 1e-3);
    EXPECT_NE(iron.atoms[0].kind, iron.atoms[1].kind);
  }
  Structure alloy = with("ALLOY\n1\nDirect\n0 0 0 2 Al 0.75 Au 0.25\n");
  apply_isotopes({}, alloy, silent);
  const double mass = 0.75 * 26.9815 + 0.25 * 196.9666;
  EXPECT_NEAR(alloy.atoms[0].mass / dalton, mass, 1e-3);
  EXPECT_NEAR(alloy.atoms[0].mass_variance, 0.75 * 0.25 * std::pow((196.9666 - 26.9815) / mass, 2), 1e-4);
  EXPECT_TRUE(fails_with("add up to 0.9", [&] { with("ALLOY\n1\nDirect\n0 0 0 2 Al 0.7 Au 0.2\n"); }));
}

TEST(Units, NamesOfEitherOrderAreReadAndOthersRefused) {
  EXPECT_NEAR(parse_constant_unit("Ry/au^2", 2) / ev_harmonic, 48.58681, 1e-4);
  EXPECT_NEAR(parse_constant_unit("eV/Angstrom.au^2", 3) / ev_cubic, 3.571064, 1e-5);
  for (const char* name : {"eV/angstrom^3", "kcal/angstrom^2", "eV", "eV/nm^2"})
    EXPECT_TRUE(fails_with("unknown unit", [&] { parse_constant_unit(name, 2); })) << name;
  EXPECT_FALSE(calculator_units("newcode"));
}

TEST(Alamode, TheInputGivesMassesIsotopesAndTheCell) {
  const AnphonInput input = parse_anphon_input(
      "&general\n fcsxml = a.xml; MODE = RTA # comment\n MASS = 10 75\n/\n&analysis\nISOTOPE=1\nISOFACT = 1e-3 0\n/\n"
      "&cell\n10\n1 0 0\n1 2 0\n0 0 1\n/\n");
  EXPECT_TRUE(input.transport && input.isotopes);
  EXPECT_EQ(input.mass_variances, (std::vector<double>{1e-3, 0}));
  EXPECT_DOUBLE_EQ(input.masses.at(1), 75 * dalton);
  EXPECT_DOUBLE_EQ(input.lattice.value_or(Matrix3::Zero())(0, 1), 10 * bohr);
  EXPECT_TRUE(fails_with("BORNINFO", [] { parse_anphon_input("&general\nFCSXML=a\nNONANALYTIC=3\n/\n"); }));
}

TEST(Tdep, ChargesAreListedByDisplacementAndThenByField) {
  const Structure cell{3 * angstrom * Matrix3::Identity(), {{"Si", Vector3::Zero(), 28 * dalton}}};
  const std::string identity = "1 0 0\n0 1 0\n0 0 1\n";
  const Dipoles dipoles =
      parse_tdep_harmonic(
          "1\n3.0\n1\n1\n0 0 0\n" + identity + "3\n" + identity + "0.5\n1\n2\n0\n1\n0\n0\n0\n0\n0\n0\n0\n", cell)
          .dipoles;
  EXPECT_EQ(dipoles.charges.at(0)(1, 0), 2);
  EXPECT_DOUBLE_EQ(dipoles.ewald_width, 0.5 / bohr);
  EXPECT_TRUE(
      fails_with("disagree about the cell", [&] { parse_tdep_harmonic("1\n2.0\n1\n1\n1 0 0\n" + identity, cell); }));
}

TEST(Born, ChargesOfEquivalentAtomsAreTurnedWithThem) {
  const Structure& structure = spring_crystal("4/m").crystal.structure;
  const Dipoles dipoles = parse_born("#\n2 0 0 0 2 0 0 0 2\n1 0 0 0 3 0 0 0 5\n", structure);
  EXPECT_LT(relative_error(dipoles.charges[1], Matrix3(Vector3(3, 1, 5).asDiagonal())), 1e-12);
}

TEST(Born, AtomsOfOppositeMomentMayShareOneCharge) {
  Structure structure = spring_crystal("m-3m").crystal.structure;
  structure.atoms[1].kind = 1;
  EXPECT_DOUBLE_EQ(parse_born("#\n2 0 0 0 2 0 0 0 2\n3 0 0 0 3 0 0 0 3\n", structure).charges.at(1)(2, 2), 3);
}

TEST(Isotopes, NaturalAndChosenMixturesGiveTheirVariance) {
  Reporter silent;
  Structure structure{Matrix3::Identity(),
                      {{"Si", Vector3::Zero(), 28.0855 * dalton}, {"c1", Vector3::Zero(), 12.011 * dalton}}};
  apply_isotopes(parse_isotopes("C=12:0.5,13:0.5"), structure, silent);
  EXPECT_NEAR(structure.atoms[0].mass_variance, 2.007e-4, 1e-7);
  EXPECT_NEAR(structure.atoms[1].mass / dalton, 12.50168, 1e-5);
  EXPECT_NEAR(structure.atoms[1].mass_variance, std::pow(0.50168 / 12.50168, 2), 1e-7);
  EXPECT_TRUE(fails_with("add up", [] { parse_isotopes("C=12:0.9"); }));
  EXPECT_TRUE(fails_with("not in the crystal", [&] { apply_isotopes(parse_isotopes("Ge=74:1"), structure, silent); }));
}

TEST(SumRule, TheFullRuleIsAProjection) {
  const ForceTerms<3> exact = permutation_average(spring_crystal("-1").crystal.cubic);
  ForceTerms<3> noisy = exact;
  for (std::size_t n = 0; n < noisy.size(); ++n) noisy[n].value(static_cast<long>(n % 27)) += 1e10 * std::sin(n);
  noisy = permutation_average(noisy);
  const ForceTerms<3> mended = with_sum_rule(noisy);
  EXPECT_GT(sum_rule_error(noisy), 1e-3);
  EXPECT_LT(sum_rule_error(mended), 1e-9);
  EXPECT_LT(permutation_error(mended, std::nullopt), 1e-7);
  EXPECT_NEAR(squared_norm(with_sum_rule(exact)) / squared_norm(exact), 1, 1e-12);
}

TEST(Dipoles, TheGradientIsThatOfTheMatrixInBothSchemes) {
  Crystal crystal = spring_crystal("-1").crystal;
  const Matrix3 charge{{1, 0.2, 0}, {0.1, 1.5, 0.3}, {0, -0.2, 2}};
  crystal.dipoles = {Dipoles::Scheme::ewald, Vector3(3, 4, 5).asDiagonal(), {charge, -charge}, 1e10, Vector3i::Ones(),
                     crystal.harmonic};
  const Vector3 q(2e9, -1e9, 3e9), step(1e4, 2e4, -1e4);
  for (const auto scheme : {Dipoles::Scheme::ewald, Dipoles::Scheme::wang}) {
    crystal.dipoles.scheme = scheme;
    const auto gradient = dynamical_matrix(crystal, q).gradient;
    const Eigen::MatrixXcd change =
        (dynamical_matrix(crystal, q + step).matrix - dynamical_matrix(crystal, q - step).matrix) / 2;
    EXPECT_LT(relative_error(step[0] * gradient[0] + step[1] * gradient[1] + step[2] * gradient[2], change), 1e-6);
  }
}

TEST(Layer, ItsVolumeIsItsAreaTimesItsThickness) {
  Reporter silent;
  const Crystal& solid = spring_crystal("4/m").crystal;
  ForeignCrystal layer{solid.structure, {permutation_average(solid.harmonic), {}}, {}, {}};
  EXPECT_TRUE(fails_with("vacuum", [&] { prepare_crystal(layer, {.thickness = 3 * angstrom}, silent); }));
  layer.structure.lattice(2, 2) = 20 * angstrom;
  EXPECT_NEAR(prepare_crystal(layer, {.thickness = 3 * angstrom}, silent).crystal.volume() / std::pow(3 * angstrom, 3),
              1, 1e-9);
}

TEST(OtherCodes, DenseAndSparseThirdOrdersOfD3qAreTheSame) {
  if (reference_data().empty()) GTEST_SKIP() << "REFERENCE_DATA is not set";
  const auto terms = [](const char* name) {
    return parse_mat3r(read_text_file(reference_data() / "graphene-d3q" / name)).cubic.terms;
  };
  ForceTerms<3> difference = terms("mat3R.asr");
  const double size = squared_norm(difference);
  for (ForceTerm<3> term : terms("mat3R.asr.sparse")) {
    term.value *= -1;
    difference.push_back(term);
  }
  const std::vector<SymmetryOperation> identity = {
      {Matrix3i::Identity(), Matrix3::Identity(), {0, 1}, {Vector3i::Zero(), Vector3i::Zero()}}};
  EXPECT_LT(std::sqrt(squared_norm(group_average(difference, identity)) / size), 1e-10);
}

}  // namespace viscoheat::test
