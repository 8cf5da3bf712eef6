#include "transport/extrapolation.hpp"

#include <functional>
#include <random>

#include "support/expect.hpp"
#include "support/materials.hpp"
#include "support/warnings.hpp"
#include "text/rounding.hpp"

namespace viscoheat::test {
namespace {

/// Runs whose `name` is its limit times `factor(divisions)`.
std::vector<Rung> made_up_runs(const std::vector<int>& meshes, const char* name,
                               const std::function<double(double)>& factor, bool layer = false) {
  std::vector<Rung> rungs;
  for (const int n : meshes) {
    Material material = triclinic_material();
    const double scale = factor(n);
    const Coefficient& coefficient = coefficient_named(name);
    for (int component = 0; component < coefficient.components(); ++component)
      coefficient.at(material, component) *= scale;
    const Provenance run{{n, n, layer ? 1 : n}, 1e12 / n, true, std::vector<double>(7, 1.0)};
    rungs.push_back({std::to_string(n), {.materials = {material}, .run = run}});
  }
  return rungs;
}

Coefficients limit_of(const std::vector<Rung>& rungs, Reporter& reporter) {
  return extrapolated(ladder_of(rungs, reporter), reporter);
}

}  // namespace

TEST(Extrapolation, OneOverNIsTakenToItsLimit) {
  Warnings warnings;
  const Coefficients limit =
      limit_of(made_up_runs({27, 15, 19}, "viscosity", [](double n) { return 1 - 3 / n; }), warnings);
  EXPECT_LT(relative_error(limit.materials[0].viscosity.pairs, triclinic_material().viscosity.pairs), 1e-12);
  EXPECT_LT(limit.errors[0].viscosity(0, 0, 0, 0), 0.07 * limit.materials[0].viscosity(0, 0, 0, 0));
  EXPECT_EQ(warnings.text, "");
}

TEST(Extrapolation, OtherLawsWithNoiseAreWithinTwiceTheUncertainty) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> noise(-0.004, 0.004);
  Reporter silent;
  for (const double power : {0.7, 1.0, 2.0, 3.0})
    for (const double shortfall : {-0.05, 0.0, 0.05, 0.2})
      for (int trial = 0; trial < 5; ++trial) {
        const auto factor = [&](double n) { return 1 - shortfall * std::pow(15 / n, power) + noise(random); };
        const Coefficients limit = limit_of(made_up_runs({15, 19, 23, 27}, "conductivity", factor), silent);
        EXPECT_NEAR(limit.materials[0].conductivity(0, 0), triclinic_material().conductivity(0, 0),
                    2 * limit.errors[0].conductivity(0, 0))
            << power << " " << shortfall;
      }
}

TEST(Extrapolation, WhatGrowsWithoutEndGetsNoLimit) {
  Warnings warnings;
  const Material layer =
      limit_of(made_up_runs(
                   {31, 41, 51}, "specific_momentum", [](double n) { return 5 + std::log(n); }, true),
               warnings)
          .materials[0];
  EXPECT_TRUE(std::isnan(layer.specific_momentum(0, 0)));
  EXPECT_TRUE(std::isnan(layer.momentum_dissipation(0, 0)));
  EXPECT_FALSE(std::isnan(layer.conductivity(0, 0)));
  EXPECT_NE(warnings.text.find("specific_momentum xx, yy, zz does not converge"), std::string::npos);
  const Material bulk =
      limit_of(made_up_runs({15, 21, 31}, "viscosity", [](double n) { return n; }), warnings).materials[0];
  EXPECT_TRUE(std::isnan(bulk.viscosity(0, 1, 0, 1)));
}

TEST(Extrapolation, RunsThatDoNotBelongTogetherAreRefused) {
  const auto refused = [](const char* words, const std::function<void(Provenance&)>& change) {
    std::vector<Rung> rungs = made_up_runs({9, 13, 17}, "conductivity", [](double) { return 1; });
    if (std::optional<Provenance>& run = rungs[1].coefficients.run) change(*run);
    Reporter silent;
    return fails_with(words, [&] { ladder_of(rungs, silent); });
  };
  EXPECT_TRUE(refused("isotopes", [](Provenance& run) { run.crystal_signature[3] = 0; }));
  EXPECT_TRUE(refused("added rates", [](Provenance& run) { run.added_rates = "1e9"; }));
  EXPECT_TRUE(refused("same mesh", [](Provenance& run) { run.mesh.setConstant(9); }));
  EXPECT_TRUE(refused("one shape", [](Provenance& run) { run.mesh = {21, 21, 5}; }));
  EXPECT_TRUE(refused("smearings", [](Provenance& run) {
    run = {run.mesh, 3 * run.smearing, false, run.crystal_signature};
  }));
}

TEST(Extrapolation, AValueHasTheDigitsOfItsUncertainty) {
  EXPECT_EQ(with_uncertainty(149.61, 7.2), "150 ± 8");
  EXPECT_EQ(with_uncertainty(24918, 2866), "24900 ± 2900");
  EXPECT_EQ(with_uncertainty(7.2134e-4, 1.26e-5), "(7.21 ± 0.13)e-04");
}

}  // namespace viscoheat::test
