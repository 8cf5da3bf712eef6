#include <fmt/format.h>

#include "relaxon/plan.hpp"
#include "relaxon/solve.hpp"
#include "support/brute_force.hpp"
#include "support/expect.hpp"
#include "support/springs.hpp"
#include "transport/from_relaxons.hpp"

namespace viscoheat::test {
namespace {

constexpr double spring_smearing = 0.25 * terahertz, spring_temperature = 120;

Relaxons solved(const Crystal& crystal, const RelaxonSettings& settings) {
  Reporter silent;
  return find_relaxons(crystal, settings, Ranks(), silent);
}

void expect_same_coefficients(const Material& actual, const Material& expected, double tolerance) {
  EXPECT_NEAR(actual.specific_heat / expected.specific_heat, 1, 1e-9);
  for (const auto tensor : {&Material::specific_momentum, &Material::coupling_velocity, &Material::conductivity_sma,
                            &Material::conductivity_coherences, &Material::momentum_dissipation})
    EXPECT_LT(relative_error(actual.*tensor, expected.*tensor), 1e-8) << actual.*tensor;
  EXPECT_LT(relative_error(actual.viscosity_sma.pairs, expected.viscosity_sma.pairs), 1e-8);
  EXPECT_LT(relative_error(actual.conductivity, expected.conductivity), tolerance);
  EXPECT_LT(relative_error(actual.viscosity_asymmetric.pairs, expected.viscosity_asymmetric.pairs), tolerance);
}

void expect_same_linewidths(const Relaxons& relaxons, const Mesh& mesh, const BruteForce& plain) {
  const int bands = relaxons.phonons.bands();
  const auto unfolded = [&](const Eigen::MatrixXd& rates) -> Eigen::VectorXd {
    return Eigen::VectorXd::NullaryExpr(
        plain.normal.size(), [&](long row) { return rates((row + 3) % bands, mesh.star_of((row + 3) / bands)); });
  };
  const Linewidths& linewidths = relaxons.spectra[0].linewidths;
  EXPECT_LT(relative_error(unfolded(linewidths.normal), plain.normal), 1e-9);
  EXPECT_LT(relative_error(unfolded(linewidths.umklapp), plain.umklapp), 1e-9);
  EXPECT_LT(relative_error(unfolded(linewidths.isotope), plain.isotope), 1e-9);
}

void expect_eigenvectors(const Relaxons& relaxons, const BruteForce& plain) {
  const Spectrum& spectrum = relaxons.spectra[0];
  const Eigen::MatrixXd vectors = spectrum.eigenvectors.bottomRows(plain.projected.rows());
  EXPECT_TRUE((vectors.transpose() * vectors).isIdentity(1e-8));
  for (long n = 0; n < vectors.cols(); ++n) {
    const Relaxon& relaxon = spectrum.relaxons[relaxons.chosen[n]];
    EXPECT_LT((relaxon.lifetime * plain.projected * vectors.col(n) - vectors.col(n)).norm(), 1e-7);
    const Vector3 velocity = plain.heat_drive.transpose() * vectors.col(n) / std::sqrt(spectrum.specific_heat);
    EXPECT_LT((velocity - relaxon.heat_velocity).norm(), 1e-5);  // m/s
  }
}

}  // namespace

class LaueClass : public testing::TestWithParam<int> {
 protected:
  const SpringCrystal& model = spring_crystals().at(GetParam());
  RelaxonSettings settings{model.mesh, spring_smearing, {spring_temperature}};
};

TEST_P(LaueClass, BothSolversAgreeWithTheUnblockedMatrix) {
  SCOPED_TRACE(model.laue_class);
  const BruteForce plain = brute_force(model.crystal, model.mesh, spring_smearing, spring_temperature);
  const Relaxons ritz = solved(model.crystal, settings);
  expect_same_coefficients(materials_from(ritz)[0], plain.material, 1e-7);
  const Mesh mesh(model.crystal.structure.reciprocal(), model.mesh,
                  laue_group(space_group(model.crystal.structure), model.mesh));
  expect_same_linewidths(ritz, mesh, plain);

  settings.dense = true;
  settings.eigenvectors = {0, 1, 2, 3, 4, 5, 6, 40};
  const Relaxons complete = solved(model.crystal, settings);
  const std::vector<Relaxon>& relaxons = complete.spectra[0].relaxons;
  ASSERT_EQ(relaxons.size(), static_cast<std::size_t>(plain.rates.size()));
  const auto rate = [&](long n) { return 1 / relaxons[n].lifetime; };
  EXPECT_LT(relative_error(Eigen::VectorXd::NullaryExpr(plain.rates.size(), rate), plain.rates), 1e-9);
  expect_same_coefficients(materials_from(complete)[0], plain.material, 1e-8);
  expect_eigenvectors(complete, plain);
  for (const Relaxon& relaxon : relaxons)
    ASSERT_EQ(relaxon.parity > 0 ? relaxon.heat_velocity.norm() : relaxon.momentum_velocity.norm(), 0);
}

TEST_P(LaueClass, ThePlanHasTheBlocksOfTheCharacterTable) {
  const Plan plan = plan_of(model.crystal, settings, {1e9, 1, 1});
  std::vector<std::string> even;
  long modes = 0;
  for (const Plan::BlockSize& block : plan.blocks) {
    if (block.name.ends_with('g')) even.push_back(block.name);
    modes += block.size * block.partners;
  }
  EXPECT_EQ(fmt::format("{}", fmt::join(even, " ")), model.representations);
  EXPECT_EQ(modes, 3L * model.mesh.prod() * static_cast<long>(model.crystal.structure.atoms.size()) - 3);
}

INSTANTIATE_TEST_SUITE_P(All, LaueClass, testing::Range(0, 11));

TEST(Relaxons, AMeshThatBreaksTheSymmetryAgreesWithTheUnblockedMatrix) {
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  const BruteForce plain = brute_force(crystal, {2, 4, 5}, spring_smearing, spring_temperature);
  expect_same_coefficients(materials_from(solved(crystal, {{2, 4, 5}, spring_smearing, {spring_temperature}}))[0],
                           plain.material, 1e-7);
}

TEST(Relaxons, ATemperatureInASweepGivesWhatItGivesAlone) {
  const Crystal& crystal = spring_crystal("6/m").crystal;
  const Relaxons sweep = solved(crystal, {{6, 6, 5}, spring_smearing, {20, 50, 50.001, 300}});
  const std::vector<Material> materials = materials_from(sweep);
  for (std::size_t n = 0; n < materials.size(); ++n) {
    const Relaxons alone = solved(crystal, {{6, 6, 5}, spring_smearing, {materials[n].temperature}});
    expect_same_coefficients(materials[n], materials_from(alone)[0], 1e-7);
    EXPECT_EQ(sweep.spectra[n].relaxons.size(), sweep.spectra[0].relaxons.size());
  }
}

TEST(Relaxons, TheIdentitiesOfAHexagonalCrystalHold) {
  const Material m = materials_from(solved(spring_crystal("6/mmm").crystal, {{6, 6, 4}, spring_smearing, {40}}))[0];
  const Tensor4 &mu = m.viscosity, &ballistic = m.viscosity_ballistic;
  EXPECT_NEAR((mu(0, 1, 0, 1) + 2 * mu(0, 0, 1, 1)) / mu(0, 0, 0, 0), 1, 1e-10);
  const double trace = ballistic(0, 0, 0, 0) + ballistic(0, 1, 0, 1) + ballistic(0, 2, 0, 2);
  EXPECT_NEAR(trace / (m.specific_momentum(0, 0) * m.momentum_dissipation_boundary(0, 0)), 1, 1e-10);
  EXPECT_GE(m.conductivity(0, 0),
            m.specific_heat * std::pow(m.coupling_velocity(0, 0), 2) / m.momentum_dissipation(0, 0));
}

TEST(Relaxons, AFlatMeshHasNoMomentumAcrossIt) {
  const Material m = materials_from(solved(spring_crystal("4/mmm").crystal, {{7, 7, 1}, spring_smearing, {100}}))[0];
  EXPECT_GT(m.momentum_dissipation(0, 0), 0);
  EXPECT_GT(m.viscosity(0, 1, 0, 1), 0);
  EXPECT_TRUE(std::isnan(m.momentum_dissipation(2, 2)));
}

TEST(Refusal, AnUnstableCrystalIsToldFromRoundingNearGamma) {
  const auto solve_with_self_term = [](double stiffness) {
    Crystal crystal = spring_crystal("m-3m").crystal;
    for (const int atom : {0, 1})
      crystal.harmonic.push_back({{Site{atom}, Site{atom}}, stiffness * Matrix3::Identity()});
    solved(crystal, {{3, 3, 400}, spring_smearing, {100}});
  };
  EXPECT_TRUE(fails_with("unstable", [&] { solve_with_self_term(-20); }));
  EXPECT_TRUE(fails_with("rounding error", [&] { solve_with_self_term(-0.004); }));
}

TEST(Refusal, AModeThatNothingScattersIsNamed) {
  Crystal crystal = spring_crystal("m-3m").crystal;
  for (Atom& atom : crystal.structure.atoms) atom.mass_variance = 0;
  EXPECT_TRUE(fails_with("nothing scatters band", [&] { solved(crystal, {{3, 3, 3}, 0.065 * terahertz, {100}}); }));
}

TEST(Refusal, ElasticScatteringAloneIsNotPositiveDefinite) {
  Crystal crystal = spring_crystal("m-3m").crystal;
  for (ForceTerm<3>& term : crystal.cubic) term.value.fill(0);
  for (const bool dense : {false, true})
    EXPECT_TRUE(fails_with("not positive definite", [&] {
      solved(crystal, {{4, 4, 4}, 0.065 * terahertz, {100}, dense});
    }));
}

TEST(Refusal, AJobThatCannotFitNamesAMeshThatCan) {
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  RelaxonSettings settings{{300, 300, 300}, 0.02 * terahertz, {100}};
  const Resources resources{1e9, 2, 1};
  try {
    check_fits(plan_of(crystal, settings, resources), crystal, settings, resources);
    FAIL();
  } catch (const Error& error) {
    const std::string message = error.what();
    settings.mesh.setConstant(std::stoi(message.substr(message.find("--mesh ") + 7)));
  }
  const double memory = plan_of(crystal, settings, resources).memory;
  EXPECT_LT(memory, resources.memory);
  EXPECT_GT(memory, resources.memory / 3);
}

}  // namespace viscoheat::test
