// Forces that are made from a crystal of springs give its constants back.
#include "core/strings.hpp"
#include "crystal/averaging.hpp"
#include "import/force_writers.hpp"
#include "import/judge/prepare.hpp"
#include "import/run_folder.hpp"
#include "support/expect.hpp"
#include "support/springs.hpp"
#include "support/warnings.hpp"

namespace viscoheat::test {
namespace {

const Calculator vasp{"vasp", angstrom, electronvolt / angstrom / angstrom};
const Matrix3i cube_of_two = 2 * Matrix3i::Identity(), sheared_eight{{2, 1, 0}, {0, 2, -1}, {0, 0, 2}};

ForeignCrystal fitted_to(const RunFiles& files, Reporter& reporter, const Sources& given = {}) {
  const RunFolder folder(files);
  return folder.load(reporter, given);
}

void expect_constants_of(const Crystal& crystal, const RunFiles& files, const Sources& given = {}) {
  Warnings warnings;
  const ForeignCrystal fitted = fitted_to(files, warnings, given);
  EXPECT_LT(missed_share(fitted.harmonic, crystal.harmonic), 1e-8);
  EXPECT_LT(missed_share(fitted.cubic, crystal.cubic), 1e-6);
  EXPECT_EQ(warnings.text, "");
}

RunFiles shaken_run(const Crystal& crystal, const ModelSupercell& supercell, const std::vector<Displaced>& cells) {
  return {{"phono3py_disp.yaml", yaml_head(crystal, supercell, vasp)}, {"FORCES_FC3", forces_text(cells, vasp)}};
}

RunFiles systematic_run(const Crystal& crystal, const ModelSupercell& supercell, const std::vector<Displaced>& cells,
                        const Calculator& calculator = vasp) {
  return {{"phono3py_disp.yaml", yaml_head(crystal, supercell, calculator) + "displacement_pairs:\n" +
                                     yaml_systematic(cells, calculator, false)},
          {"FORCES_FC3", forces_text(cells, calculator)}};
}

/// With other constants, as from another run.
Crystal stiffened(Crystal crystal, double harmonic, double cubic) {
  for (ForceTerm<2>& term : crystal.harmonic) term.value *= harmonic;
  for (ForceTerm<3>& term : crystal.cubic) term.value *= cubic;
  return crystal;
}

RunFiles moved_to(const std::string& folder, const RunFiles& files, RunFiles beside = {}) {
  for (const auto& [name, text] : files) beside[folder + name] = text;
  return beside;
}

RunFiles phonopy_run(const Crystal& crystal, const ModelSupercell& supercell, const std::vector<Displaced>& cells,
                     const Calculator& calculator = vasp) {
  return {{"phonopy_disp.yaml", replace_all(yaml_head(crystal, supercell, calculator), "phono3py:", "phonopy:")},
          {"FORCE_SETS", force_sets_text(cells, calculator)}};
}

/// The supercells whose first move is among the first `count`, as if symmetry gave the others.
std::vector<Displaced> with_first_moves(std::vector<Displaced> cells, int count) {
  const std::vector<Displaced> singles(cells.begin(), cells.begin() + count);
  std::erase_if(cells, [&](const Displaced& cell) {
    return std::none_of(singles.begin(), singles.end(),
                        [&](const Displaced& single) { return single.moves.front() == cell.moves.front(); });
  });
  return cells;
}

}  // namespace

TEST(Forces, ARandomCrystalGetsItsConstantsBackFromBothKindsOfDisplacement) {
  std::mt19937 random(23);
  for (const Matrix3i& matrix : {cube_of_two, sheared_eight, Matrix3i{{1, 1, 0}, {-1, 2, 0}, {0, 1, 2}}}) {
    const Crystal crystal = random_spring_crystal(random);
    const ModelSupercell supercell(crystal, matrix, random);
    expect_constants_of(crystal, systematic_run(crystal, supercell, supercell.pairs()));
    expect_constants_of(crystal, shaken_run(crystal, supercell, supercell.shaken(150, random)));
  }
}

TEST(Forces, SymmetryLetsFewSupercellsDoInEveryLaueClass) {
  std::mt19937 random(24);
  for (const SpringCrystal& model : spring_crystals()) {
    SCOPED_TRACE(model.laue_class);
    const ModelSupercell supercell(model.crystal, cube_of_two, random);
    // Without symmetry, a supercell of n atoms would take about n²/5 of them.
    const int count = model.laue_class == "-1" ? 100 : model.laue_class == "m-3m" ? 8 : 60;
    expect_constants_of(model.crystal, shaken_run(model.crystal, supercell, supercell.shaken(count, random)));
  }
}

TEST(Forces, EachLayoutOfTheFilesAndEachCalculatorGivesTheSameConstants) {
  std::mt19937 random(25);
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  const ModelSupercell small(crystal, Matrix3i{{-1, 1, 1}, {1, -1, 1}, {1, 1, -1}}, random),
      large(crystal, 3 * Matrix3i::Identity(), random);
  const std::vector<Displaced> pairs = small.pairs(), singles = large.singles(), shaken = small.shaken(12, random);
  // A harmonic fit takes the third order for noise, which only opposite displacements cancel.
  Crystal harmonic_part = crystal;
  harmonic_part.cubic.clear();
  const ModelSupercell harmonic(harmonic_part, large.matrix(), random);
  const std::vector<Displaced> harmonic_shaken = harmonic.shaken(3, random);
  for (const Calculator& unit : {vasp,
                                 {"qe", bohr, rydberg / bohr / bohr},
                                 {"wien2k", bohr, rydberg / 1000 / bohr / bohr},
                                 {"turbomole", bohr, 2 * rydberg / bohr / bohr},
                                 {"abinit", bohr, electronvolt / angstrom / bohr},
                                 {"cp2k", angstrom, 2 * rydberg / bohr / angstrom}}) {
    SCOPED_TRACE(unit.name);
    const auto systematic = [&](bool forces) {
      return yaml_head(crystal, small, unit, &large) + "displacement_pairs:\n" + yaml_systematic(pairs, unit, forces) +
             "phonon_displacements:\n" + yaml_systematic(singles, unit, forces);
    };
    const std::string tables = yaml_head(crystal, small, unit, &harmonic) + "dataset:\n" +
                               yaml_dataset(shaken, unit, true) + "phonon_dataset:\n" +
                               yaml_dataset(harmonic_shaken, unit, true);
    for (const RunFiles& files :
         {RunFiles{{"phono3py_params.yaml", systematic(true)}}, RunFiles{{"phono3py_params.yaml", tables}},
          RunFiles{{"phono3py_disp.yaml", systematic(false)},
                   {"FORCES_FC3", forces_text(pairs, unit)},
                   {"FORCES_FC2", forces_text(singles, unit)}}})
      expect_constants_of(crystal, files);
  }
}

TEST(Forces, ACutoffOnPairsIsFoundFromTheForcesThatAreLeftOut) {
  std::mt19937 random(26);
  const Crystal crystal = random_spring_crystal(random);
  const ModelSupercell supercell(crystal, cube_of_two, random);
  std::vector<Displaced> cells = supercell.pairs(3.6 * angstrom);
  const auto left_out = [](const Displaced& cell) { return cell.forces.front().isZero(0); };
  ASSERT_GT(std::count_if(cells.begin(), cells.end(), left_out), 100);
  expect_constants_of(crystal, systematic_run(crystal, supercell, cells));
  cells[3].forces.assign(16, Vector3::Zero());
  Reporter silent;
  EXPECT_TRUE(
      fails_with("supercell 4 has no forces", [&] { fitted_to(systematic_run(crystal, supercell, cells), silent); }));
}

TEST(Forces, TooFewSupercellsAreRefusedUntilACutoffMakesThemEnough) {
  std::mt19937 random(27);
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  const ModelSupercell supercell(crystal, 3 * Matrix3i::Identity(), random);
  std::vector<Displaced> cells = supercell.shaken(3, random);
  Reporter silent;
  EXPECT_TRUE(fails_with("--cutoff", [&] { fitted_to(shaken_run(crystal, supercell, cells), silent); }));
  expect_constants_of(crystal, shaken_run(crystal, supercell, cells), {.cutoff = 3.6 * angstrom});
  // More equations than constants, but no more knowledge.
  const ModelSupercell small(crystal, cube_of_two, random);
  cells.assign(40, small.shaken(1, random).front());
  EXPECT_TRUE(fails_with("do not fix", [&] { fitted_to(shaken_run(crystal, small, cells), silent); }));
}

TEST(Forces, TheMisfitOfUnseenSupercellsIsTheNoiseAndForeignForcesAreRefused) {
  std::mt19937 random(28);
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  const ModelSupercell supercell(crystal, cube_of_two, random);
  std::vector<Displaced> cells = supercell.shaken(200, random);
  double squares = 0;
  for (const Displaced& cell : cells)
    for (const Vector3& force : cell.forces) squares += force.squaredNorm() / (200 * 16 * 3);
  std::normal_distribution<double> noise(0, 0.2 * std::sqrt(squares));
  for (Displaced& cell : cells)
    for (Vector3& force : cell.forces) force += Vector3{noise(random), noise(random), noise(random)};
  Warnings warnings;
  fitted_to(shaken_run(crystal, supercell, cells), warnings);
  const std::size_t at = warnings.text.find("misses ");
  ASSERT_NE(at, std::string::npos);
  // A sixteenth of the noise's square is a net force, which is taken out.
  EXPECT_NEAR(std::stod(warnings.text.substr(at + 7)), 20 * std::sqrt(15 / 16.0 / 1.04), 1.5);
  for (std::size_t n = 1; n < cells.size(); ++n) cells[n - 1].forces = cells[n].forces;
  EXPECT_TRUE(fails_with("do not belong", [&] { fitted_to(shaken_run(crystal, supercell, cells), warnings); }));
}

TEST(Forces, TripletsThatHoldOnlyNoiseAreDroppedAndTheDrawnErrorsAreLikeTheTrueOne) {
  std::mt19937 random(30);
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  const ModelSupercell supercell(crystal, cube_of_two, random);
  for (std::vector<Displaced> cells : {supercell.pairs(), supercell.shaken(40, random)}) {
    std::normal_distribution<double> noise(0, 2e-5 * electronvolt / angstrom);
    for (Displaced& cell : cells)
      for (Vector3& force : cell.forces) force += Vector3{noise(random), noise(random), noise(random)};
    const RunFiles files =
        cells.size() == 40 ? shaken_run(crystal, supercell, cells) : systematic_run(crystal, supercell, cells);
    Reporter silent;
    const ForeignTerms<3> kept = fitted_to(files, silent).cubic,
                          all = fitted_to(files, silent, {.cutoff = 100 * angstrom}).cubic;
    const double norm = squared_norm(merged(crystal.cubic, all.supercell));
    EXPECT_LT(kept.terms.size(), all.terms.size() / 2);
    EXPECT_LT(missed_share(kept, crystal.cubic), 0.8 * missed_share(all, crystal.cubic));
    for (const ForceTerms<3>& error : all.errors)
      EXPECT_NEAR(std::sqrt(squared_norm(error) / norm) / missed_share(all, crystal.cubic), 1, 0.4);
    EXPECT_GT(std::sqrt(squared_norm(kept.errors.at(0)) / norm), 0.7 * missed_share(kept, crystal.cubic));
  }
}

TEST(Forces, AFileThatIsCutShortOrFromAnotherRunIsRefused) {
  std::mt19937 random(29);
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  const ModelSupercell supercell(crystal, cube_of_two, random);
  std::vector<Displaced> cells = supercell.pairs();
  RunFiles files = systematic_run(crystal, supercell, cells);
  const std::string whole = files["FORCES_FC3"];
  const auto refusal_of = [&](const std::string& forces, const char* words) {
    files["FORCES_FC3"] = forces;
    Reporter silent;
    return fails_with(words, [&] { fitted_to(files, silent); });
  };
  EXPECT_TRUE(refusal_of(whole.substr(0, whole.rfind("# File")), "cut short"));
  EXPECT_TRUE(refusal_of(whole.substr(0, whole.rfind('\n', whole.size() - 2) + 1), "15 forces for 16 atoms"));
  std::swap(cells[20], cells[21]);
  EXPECT_TRUE(refusal_of(forces_text(cells, vasp), "different runs"));
}

TEST(Runs, TheNamedFoldersForcesComeBeforeAnyConstantsBelowOrAboveIt) {
  std::mt19937 random(30);
  const Crystal &crystal = spring_crystal("m-3m").crystal, old = stiffened(crystal, 1.5, 2);
  const ModelSupercell supercell(crystal, cube_of_two, random);
  const RunFiles own = shaken_run(crystal, supercell, supercell.shaken(8, random));
  for (const auto& [where, without] :
       {std::pair{"old", ""}, {"a/b", "fc2.hdf5"}, {"old", "fc3.hdf5"}, {"..", "fc2.hdf5"}}) {
    const RunFolder folder(own);
    std::filesystem::create_directories(folder.path() / where);
    write_phono3py(folder.path() / where, old);
    if (*without != 0) std::filesystem::remove(folder.path() / where / without);
    Warnings warnings;
    const ForeignCrystal read = folder.load(warnings);
    EXPECT_LT(missed_share(read.harmonic, crystal.harmonic), 1e-8);
    EXPECT_LT(missed_share(read.cubic, crystal.cubic), 1e-6);
    EXPECT_EQ(warnings.text, "");
  }
  const RunFolder neither(moved_to("new/", own));
  std::filesystem::create_directory(neither.path() / "old");
  write_phono3py(neither.path() / "old", old);
  Warnings warnings;
  neither.load(warnings);
  EXPECT_TRUE(warnings.mention("new/FORCES_FC3 is not used"));
}

TEST(Runs, AHarmonicFileFromElsewhereLeavesTheThirdOrderToTheNamedFolder) {
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  for (const char* other : {"run2", "run/inner", "elsewhere"}) {
    const RunFolder folder;
    const std::filesystem::path path = folder.path().parent_path() / other;
    std::filesystem::create_directory(path);
    write_phono3py(folder.path(), stiffened(crystal, 1.5, 1));
    write_phono3py(path, stiffened(crystal, 1, 2));
    Reporter silent;
    const ForeignCrystal read = folder.load(silent, {.harmonic = path / "fc2.hdf5"});
    EXPECT_LT(missed_share(read.harmonic, crystal.harmonic), 1e-8) << other;
    EXPECT_LT(missed_share(read.cubic, crystal.cubic), 1e-8) << other;
  }
}

TEST(Runs, ForceSetsOfBothTypesAreNumberedAsTheListingBesideThem) {
  std::mt19937 random(31);
  const Crystal &crystal = spring_crystal("m-3m").crystal, harmonic = stiffened(crystal, 1, 0),
                cubic = stiffened(crystal, 1.5, 1);
  // The two supercells are of one size, and differ in their order of atoms.
  const ModelSupercell second(harmonic, cube_of_two, random), third(cubic, cube_of_two, random);
  const RunFiles phono3py = shaken_run(cubic, third, third.shaken(8, random));
  for (const std::vector<Displaced>& cells : {second.singles(), second.shaken(1, random)}) {
    RunFiles phonopy = phonopy_run(harmonic, second, cells, {"qe", bohr, rydberg / bohr / bohr});
    expect_constants_of(crystal, moved_to("third/", phono3py, phonopy));
    for (const std::string where : {"", "../phonopy/"}) {
      const RunFolder folder(moved_to(where, phonopy, phono3py));
      Reporter silent;
      const ForeignCrystal read = folder.load(silent, {.harmonic = folder.path() / where / "FORCE_SETS"});
      EXPECT_LT(missed_share(read.harmonic, crystal.harmonic), 1e-8);
      EXPECT_LT(missed_share(read.cubic, crystal.cubic), 1e-6);
    }
    std::string& text = phonopy["FORCE_SETS"];
    text.erase(text.rfind('\n', text.size() - 2) + 1);
    Reporter silent;
    EXPECT_TRUE(fails_with(cells.size() > 1 ? "truncated" : "cut short",
                           [&] { fitted_to(phonopy, silent, {.wants_cubic = false}); }));
  }
}

TEST(Runs, AtomsThatTheRunTookForEquivalentAreSoInTheFit) {
  std::mt19937 random(32);
  Crystal crystal = spring_crystal("6/mmm").crystal;
  crystal.structure.atoms[1].mass *= 1.1;
  const ModelSupercell supercell(crystal, Vector3i(3, 3, 1).asDiagonal(), random);
  const RunFiles first_atom_alone = systematic_run(crystal, supercell, with_first_moves(supercell.pairs(), 6));
  const auto marked = [&](const std::string& key, const std::array<const char*, 2>& values) {
    RunFiles files = first_atom_alone;
    for (const int atom : {0, 1})
      files["phono3py_disp.yaml"] = replace_all(files["phono3py_disp.yaml"],
                                                fmt::format("mass: {}\n", crystal.structure.atoms[atom].mass / dalton),
                                                fmt::format("mass: 20.1\n    {}: {}\n", key, values.at(atom)));
    return files;
  };
  expect_constants_of(crystal, first_atom_alone);
  expect_constants_of(crystal, marked("extended_symbol", {"Ne1", "Ne2"}));
  expect_constants_of(crystal, marked("magnetic_moment", {"2", "-2"}));
  expect_constants_of(crystal, marked("magnetic_moment", {"[2, 0, 0]", "[1, 1.732051, 0]"}));
  // No operation swaps unequal moments, nor those at a right angle in a hexagonal plane.
  Reporter silent;
  for (const RunFiles& files :
       {marked("magnetic_moment", {"2", "-1"}), marked("magnetic_moment", {"[2, 0, 0]", "[0, 2, 0]"})})
    EXPECT_TRUE(fails_with("do not fix", [&] { fitted_to(files, silent); }));
}

TEST(Runs, ResidualForcesDoNotReachTheHarmonicConstants) {
  std::mt19937 random(33);
  const Crystal crystal = stiffened(spring_crystal("4/mmm").crystal, 1, 0);
  const ModelSupercell supercell(crystal, cube_of_two, random);
  const Structure sites = supercell.structure();
  for (std::vector<Displaced> cells : {supercell.singles(), supercell.shaken(6, random)}) {
    for (Displaced& cell : cells)
      for (int site = 0; site < sites.size(); ++site)
        cell.forces[site][2] += (sites.atoms[site].species == "Ne" ? 0.05 : -0.05) * electronvolt / angstrom;
    Warnings warnings;
    const ForeignCrystal read = fitted_to(phonopy_run(crystal, supercell, cells), warnings, {.wants_cubic = false});
    EXPECT_LT(missed_share(read.harmonic, crystal.harmonic), 1e-8);
    EXPECT_EQ(warnings.text, "");
  }
}

TEST(Runs, OneDisplacementWithoutItsOppositeStillGivesTheHarmonicConstants) {
  std::mt19937 random(36);
  const Crystal crystal = stiffened(spring_crystal("m-3").crystal, 1, 0);
  const ModelSupercell supercell(crystal, cube_of_two, random);
  const std::vector<Displaced> one_way = with_first_moves(supercell.singles(), 1);
  Warnings warnings;
  const ForeignCrystal read = fitted_to(phonopy_run(crystal, supercell, one_way), warnings, {.wants_cubic = false});
  EXPECT_LT(missed_share(read.harmonic, crystal.harmonic), 1e-8);
  EXPECT_TRUE(warnings.mention("taken to be zero"));
}

TEST(Runs, ALooseToleranceIsTheRunsUnlessTheUserSaysAndItsErrorIsNoThirdOrder) {
  std::mt19937 random(34);
  const Crystal& ideal = spring_crystal("m-3m").crystal;
  Crystal bent = ideal;
  bent.structure.atoms[1].position += angstrom * Vector3(0.02, -0.01, 0.005);
  // As the bonds turn, so do the springs: here the one within the cell, by 2%.
  const Matrix3 change{{0.2, 0.1, 0}, {0.1, -0.2, 0.1}, {0, 0.1, 0}};
  for (const int first : {0, 1})
    for (const int second : {0, 1})
      bent.harmonic.push_back({{Site{first}, Site{second}}, (first == second ? 1 : -1) * change});
  const ModelSupercell supercell(bent, cube_of_two, random);
  RunFiles files = systematic_run(bent, supercell, with_first_moves(supercell.pairs(), 2));
  files["phono3py_disp.yaml"] =
      replace_all(files["phono3py_disp.yaml"], "phono3py:", "phono3py:\n  symmetry_tolerance: 0.08");
  Reporter silent;
  const ForeignCrystal read = fitted_to(files, silent);
  EXPECT_LT(missed_share(read.cubic, ideal.cubic), 1e-3);  // a plain fit misses by 4%
  EXPECT_LT(missed_share(read.harmonic, ideal.harmonic), 0.01);
  EXPECT_EQ(prepare_crystal(read, {}, silent).space_group, "Fd-3m (227)");
  EXPECT_TRUE(fails_with("do not fix", [&] { fitted_to(files, silent, {.symmetry_tolerance = 1e-3 * angstrom}); }));
}

TEST(Runs, ForcesThatPhono3pyHasConvertedAreToldFromThoseOfEachCalculator) {
  std::mt19937 random(35);
  for (const double stiffness : {0.8, 4.0, 14.0}) {  // as soft as an alkali halide, up to as stiff as osmium
    Crystal crystal = stiffened(spring_crystal("m-3m").crystal, stiffness, 0);
    for (Atom& atom : crystal.structure.atoms) atom.species = "Si";
    const ModelSupercell supercell(crystal, cube_of_two, random);
    for (const Calculator& own : {Calculator{"qe", bohr, rydberg / bohr / bohr},
                                  {"wien2k", bohr, rydberg / 1000 / bohr / bohr},
                                  {"elk", bohr, 2 * rydberg / bohr / bohr},
                                  {"siesta", bohr, electronvolt / angstrom / bohr},
                                  {"cp2k", angstrom, 2 * rydberg / bohr / angstrom}})
      for (const bool converted : {false, true}) {
        SCOPED_TRACE(fmt::format("{}, {} times as stiff, converted: {}", own.name, stiffness, converted));
        const Calculator unit = converted ? Calculator{own.name, angstrom, vasp.stiffness} : own;
        const std::string text = yaml_head(crystal, supercell, unit) + "displacement_pairs:\n" +
                                 yaml_systematic(with_first_moves(supercell.singles(), 1), unit, true);
        Warnings warnings;
        const ForeignCrystal read = fitted_to({{"phono3py_params.yaml", text}}, warnings, {.wants_cubic = false});
        EXPECT_LT(missed_share(read.harmonic, crystal.harmonic), 1e-8);
        EXPECT_EQ(warnings.text.empty(), !converted);
      }
  }
}

}  // namespace viscoheat::test
