// Forces that are made from a crystal of springs give its constants back.
#include "crystal/averaging.hpp"
#include "import/force_writers.hpp"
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

/// The norm of the difference over that of the true constants, both as the supercell sees them.
template <typename Term>
double missed_share(const ForeignTerms<Term>& fitted, const std::vector<Term>& truth) {
  std::vector<Term> both = truth;
  for (Term term : fitted.terms) {
    if constexpr (std::is_same_v<Term, CubicTerm>)
      as_vector(term.value) *= -1;
    else
      term.value *= -1;
    both.push_back(term);
  }
  return std::sqrt(squared_norm(merged(both, fitted.supercell)) / squared_norm(merged(truth, fitted.supercell)));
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
    const ForeignTerms<CubicTerm> kept = fitted_to(files, silent).cubic,
                                  all = fitted_to(files, silent, {.cutoff = 100 * angstrom}).cubic;
    const double norm = squared_norm(merged(crystal.cubic, all.supercell));
    EXPECT_LT(kept.terms.size(), all.terms.size() / 2);
    EXPECT_LT(missed_share(kept, crystal.cubic), 0.8 * missed_share(all, crystal.cubic));
    for (const std::vector<CubicTerm>& error : all.errors)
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

}  // namespace viscoheat::test
