// A fourth order is read, fitted, averaged, mended and stored as the lower ones are.
#include <gtest/gtest.h>

#include "core/output_file.hpp"
#include "crystal/sum_rules.hpp"
#include "import/displaced_cells.hpp"
#include "import/force_writers.hpp"
#include "import/judge/prepare.hpp"
#include "import/run_folder.hpp"
#include "import/writers.hpp"
#include "support/springs.hpp"

namespace viscoheat::test {
namespace {

double distance_of(const ForceTerms<4>& terms, const ForceTerms<4>& truth) {
  return missed_share<4>({terms, {}}, truth);
}

void expect_fit_of_random_springs(const char* laue_class, int supercells, unsigned seed) {
  std::mt19937 random(seed);
  const Crystal crystal = with_fourth_order(spring_crystal(laue_class).crystal, random);
  const ModelSupercell supercell(crystal, 2 * Matrix3i::Identity(), random);
  std::vector<DisplacedCell> cells;
  for (const Displaced& shaken : supercell.shaken(supercells, random)) {
    cells.push_back({{}, shaken.forces});
    for (const auto& [site, step] : shaken.moves) cells.back().moves.push_back({site, step});
  }
  const double reach = reach_of(crystal.structure, crystal.quartic);
  Reporter silent;
  const ForceFit fit = fit_forces(crystal.structure, force_set(cells, {1, 1}, crystal.structure, supercell.sites()).set,
                                  {.order = 4, .cutoff = reach, .quartic_cutoff = reach}, silent);
  EXPECT_LT(missed_share<2>({fit.harmonic, supercell.matrix()}, crystal.harmonic), 1e-8);
  EXPECT_LT(missed_share<3>({fit.cubic, supercell.matrix()}, crystal.cubic), 1e-6);
  EXPECT_LT(missed_share<4>({fit.quartic, supercell.matrix()}, crystal.quartic), 1e-6);
}

}  // namespace

TEST(FourthOrder, ThatOfRandomSpringsIsFittedWithTheLowerOnes) {
  for (const unsigned seed : {1, 2}) expect_fit_of_random_springs("m-3m", 20, seed);
}

TEST(LongFourthOrder, ItIsFittedWithLessSymmetryToo) { expect_fit_of_random_springs("4/mmm", 150, 3); }

TEST(FourthOrder, TheAveragesAndTheSumRuleKeepSpringsAndTakeOutNoise) {
  std::mt19937 random(42);
  const Crystal crystal = with_fourth_order(spring_crystal("-3m").crystal, random);
  const std::vector<SymmetryOperation> group = space_group(crystal.structure);
  const auto mended = [&](const ForceTerms<4>& terms) {
    return with_sum_rule(permutation_average(group_average(terms, group)));
  };
  const ForceTerms<4> exact = merged(crystal.quartic, {});
  EXPECT_LT(distance_of(mended(exact), exact), 1e-10);

  ForceTerms<4> noisy = exact;
  std::normal_distribution<double> noise(0, 1e21);
  for (ForceTerm<4>& term : noisy)
    for (int n = 0; n < term.components; ++n) term.value(n) += noise(random);
  EXPECT_FALSE(looks_averaged(noisy, group));
  EXPECT_GT(sum_rule_error(noisy), 1e-3);
  EXPECT_TRUE(looks_averaged(mended(noisy), group));
  EXPECT_LT(sum_rule_error(mended(noisy)), 1e-9);
  EXPECT_LT(distance_of(mended(noisy), exact), 0.2 * distance_of(noisy, exact));
}

TEST(FourthOrder, EachOfItsThreeFormatsGivesTheSameConstants) {
  std::mt19937 random(44);
  Crystal crystal = with_fourth_order(spring_crystal("-1").crystal, random);
  crystal.cubic = merged(crystal.cubic, {});
  crystal.harmonic = merged(crystal.harmonic, {});
  crystal.quartic = merged(crystal.quartic, {});
  for (Atom& atom : crystal.structure.atoms) atom.species = "Si";
  for (int format = 0; const auto write : {write_shengbte, write_alamode, write_tdep}) {
    const RunFolder folder;
    write(folder.path(), crystal);
    Reporter silent;
    const Crystal read = prepare_crystal(folder.load(silent), {.needs_quartic = true}, silent).crystal;
    EXPECT_LT(distance_of(read.quartic, crystal.quartic), 1e-9) << "format " << format++;
  }
}

TEST(FourthOrder, ItComesBackFromACrystalFileAndFromASupercell) {
  std::mt19937 random(43);
  const Crystal crystal = with_fourth_order(random_spring_crystal(random), random);
  const TemporaryFile file;
  netcdf::Writer writer(file.path(), "crystal");
  write_crystal(writer, crystal);
  writer.close();
  EXPECT_LT(distance_of(read_crystal(netcdf::Reader(file.path())).quartic, crystal.quartic), 1e-12);

  const Matrix3i supercell = 3 * Matrix3i::Identity();
  ForceTerms<4> wrapped = crystal.quartic;
  for (ForceTerm<4>& term : wrapped) term.legs[2].cell += supercell.col(1);
  EXPECT_LT(distance_of(spread(crystal.structure, supercell, wrapped), crystal.quartic), 1e-12);
}

}  // namespace viscoheat::test
