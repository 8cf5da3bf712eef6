// Runs without a mesh, against dense meshes where those converge, and against physical limits where they do not.
#include <Eigen/Geometry>

#include "comparison/samples_by_law.hpp"
#include "monte_carlo/converge.hpp"
#include "monte_carlo/crystals.hpp"
#include "relaxon/solve.hpp"
#include "support/expect.hpp"
#include "support/retold.hpp"
#include "transport/from_relaxons.hpp"

namespace viscoheat::test {
namespace {

Comparison::Point solved(const Relaxons& relaxons, const Comparison& request) {
  Reporter silent;
  return compare_laws(relaxons, request, silent).points.front();
}

/// Each component is within 3 uncertainties, and `of_mesh` of the tensor's largest one.
void expect_within_errors(const Coefficients& actual, const Material& expected, double of_mesh) {
  for (const Coefficient& coefficient : all_coefficients()) {
    double largest = 0;
    for (int n = 0; n < coefficient.components(); ++n) largest = std::max(largest, coefficient.at(expected, n));
    for (int n = 0; n < coefficient.components(); ++n)
      EXPECT_NEAR(coefficient.at(actual.materials[0], n), coefficient.at(expected, n),
                  3 * coefficient.at(actual.errors[0], n) + of_mesh * largest)
          << coefficient.name << " " << coefficient.indices(n);
  }
}

TEST(LongWithoutAMesh, APolarTriclinicCrystalWithSmallGrainsAgreesWithADenseMesh) {
  const Crystal crystal = polar_crystal();
  RelaxonSettings settings = settings_of(100, "v / 3e-8", 60);
  const Relaxons sample = sampled(crystal, settings, {0.02, 1});
  settings.mesh = {17, 17, 17};
  Reporter silent;
  const Relaxons mesh = find_relaxons(crystal, settings, Ranks(), silent);
  const Material expected = materials_from(mesh)[0];
  expect_within_errors(coefficients_of(sample), expected, 0.01);

  const double period = 5e-8,
               decay = expected.specific_heat / expected.conductivity(0, 0) * std::pow(period / (2 * pi), 2);
  const Comparison grating{Comparison::Specimen::grating, {period}, {0.3 * decay, decay, 3 * decay, 10 * decay}};
  const Comparison::Point ours = solved(sample, grating), theirs = solved(mesh, grating);
  for (std::size_t n = 0; n < grating.abscissae.size(); ++n)
    EXPECT_NEAR(ours.by(HeatLaw::boltzmann).curve[n], theirs.by(HeatLaw::boltzmann).curve[n], 0.01);
}

TEST(WithoutAMesh, AColdCrystalObeysDebyeAndCasimir) {
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  constexpr int directions = 2000;
  constexpr double temperature = 0.6, path = 1e-6, wavenumber = 1e7;
  double slowness_cubed = 0, flux = 0;
  for (int n = 0; n < directions; ++n) {
    const double z = (n + 0.5) / directions, angle = n * pi * (3 - std::sqrt(5.0)), radius = std::sqrt(1 - z * z);
    const Modes modes =
        modes_at(crystal, wavenumber * Vector3(radius * std::cos(angle), radius * std::sin(angle), z), 0);
    for (int band = 0; band < 3; ++band) {
      const double share = std::pow(wavenumber / modes.frequency[band], 3) / directions;
      slowness_cubed += share;
      flux += share * modes.velocity.col(band).norm() / 3;
    }
  }
  const double factor = 2 * pi * pi / 15 * boltzmann * std::pow(boltzmann * temperature / hbar, 3);
  const Coefficients found = coefficients_of(sampled(crystal, settings_of(temperature, "v / 1e-6"), {0.01, 1}));
  EXPECT_NEAR(found.materials[0].specific_heat, factor * slowness_cubed, 3 * found.errors[0].specific_heat);
  EXPECT_LT(found.errors[0].specific_heat, 0.01 * found.materials[0].specific_heat);
  EXPECT_NEAR(found.materials[0].conductivity(0, 0), factor * flux * path, 3 * found.errors[0].conductivity(0, 0));
}

TEST(WithoutAMesh, ARibbonsConductivityFallsToZeroWithItsWidth) {
  const Relaxons relaxons = sampled(spring_crystal("m-3m").crystal, settings_of(30, "v / 1e-6", 60), {0.02, 1});
  const auto conductivity = [&](double width) {
    return solved(relaxons, {Comparison::Specimen::ribbon, {width}}).by(HeatLaw::boltzmann).value;
  };
  // On a mesh it hardly falls at all. It would fall tenfold but for the modes that graze the walls.
  const double fall = conductivity(1e-9) / conductivity(1e-10);
  EXPECT_GT(fall, 5);
  EXPECT_LT(fall, 10);
  EXPECT_LT(conductivity(1e-10), 0.01 * materials_from(relaxons)[0].conductivity(0, 0));
}

TEST(WithoutAMesh, AFewPointsGiveTheHarmonicSumsOfADenseMesh) {
  const Crystal& crystal = spring_crystal("6/mmm").crystal;
  const Vector3i divisions(24, 24, 24);
  const Phonons mesh = phonons_on(
      {crystal.structure.reciprocal(), divisions, laue_group(space_group(crystal.structure), divisions)}, crystal);
  for (long seed = 1; seed <= 3; ++seed) {
    const Relaxons sample = sampled(crystal, settings_of(100, "v / 1e-7"), {0.5, seed});
    ASSERT_EQ(sample.phonons.points.size(), 128);
    const Coefficients found = coefficients_of(sample);
    const Material &value = found.materials[0], &error = found.errors[0];
    EXPECT_NEAR(value.specific_heat, specific_heat(mesh, 100), 3 * error.specific_heat);
    EXPECT_LT(error.specific_heat, 0.01 * value.specific_heat);
    EXPECT_LT((value.specific_momentum - specific_momentum(mesh, 100)).norm(), 3 * error.specific_momentum.norm());
    EXPECT_LT(error.specific_momentum.norm(), 0.02 * value.specific_momentum.norm());
  }
}

TEST(WithoutAMesh, ThinFilmsFromCoarseRunsLieWithinTheirEstimateOfAFineOne) {
  const auto film = [](const Accuracy& accuracy) {
    return solved(sampled(spring_crystal("m-3m").crystal, settings_of(30, "v / 1e-5", 40), accuracy),
                  {Comparison::Specimen::ribbon, {2e-8}});
  };
  const Comparison::Point fine = film({0.02, 100});
  for (long seed = 1; seed <= 4; ++seed) {
    const Comparison::Point coarse = film({0.05, seed});
    EXPECT_NEAR(coarse.by(HeatLaw::boltzmann).value / fine.by(HeatLaw::boltzmann).value, 1,
                std::hypot(coarse.estimated_error, fine.estimated_error));
  }
}

TEST(WithoutAMesh, TurningTheCrystalOrChangingItsCellChangesNothing) {
  std::mt19937 random(3);
  const Matrix3 rotation = Eigen::AngleAxisd(0.7, Vector3(1, 2, 3).normalized()).toRotationMatrix();
  for (const char* laue_class : {"-3", "6/mmm"}) {
    const Crystal& crystal = spring_crystal(laue_class).crystal;
    const RelaxonSettings settings = settings_of(100, "v / 1e-6");
    const Coefficients first = coefficients_of(sampled(crystal, settings, {0.05, 1})),
                       second = coefficients_of(sampled(retold(crystal, rotation, random), settings, {0.05, 2}));
    const auto expect_same = [](const auto& turned, const auto& other, const auto& error, const auto& other_error) {
      EXPECT_LT((turned - other).norm(), 2 * std::hypot(error.norm(), other_error.norm()));
    };
    const Material &a = first.materials[0], &b = second.materials[0];
    expect_same(rotated(a.conductivity, rotation), b.conductivity, first.errors[0].conductivity,
                second.errors[0].conductivity);
    expect_same(rotated(a.viscosity_asymmetric, rotation).pairs, b.viscosity_asymmetric.pairs,
                first.errors[0].viscosity_asymmetric.pairs, second.errors[0].viscosity_asymmetric.pairs);
  }
}

TEST(LongWithoutAMesh, CoarseRunsLieWithinTwiceTheirUncertaintyOfAFineOne) {
  const Crystal& crystal = spring_crystal("m-3m").crystal;
  RelaxonSettings settings = settings_of(20, "v / 1e-4");
  settings.temperatures = {20, 200};
  const Coefficients fine = coefficients_of(sampled(crystal, settings, {0.025, 100}));
  int inside = 0, all = 0;
  for (long seed = 1; seed <= 6; ++seed) {
    const Coefficients coarse = coefficients_of(sampled(crystal, settings, {0.1, seed}));
    for (std::size_t row = 0; row < 2; ++row)
      for (const char* name :
           {"conductivity", "conductivity_sma", "viscosity", "momentum_dissipation", "specific_heat"}) {
        const Coefficient& coefficient = coefficient_named(name);
        inside += static_cast<int>(
            std::abs(coefficient.at(coarse.materials[row], 0) - coefficient.at(fine.materials[row], 0)) <
            2 * std::hypot(coefficient.at(coarse.errors[row], 0), coefficient.at(fine.errors[row], 0)));
        ++all;
      }
  }
  EXPECT_GE(inside, 0.9 * all);
}

}  // namespace
}  // namespace viscoheat::test
