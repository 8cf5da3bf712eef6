// The sums over modes that kinetic walls and the check of a solution rest on.
#include <random>

#include "boltzmann/gases.hpp"
#include "support/expect.hpp"
#include "transport/from_relaxons.hpp"
#include "transport/path_groups.hpp"
#include "transport/wall_impacts.hpp"

namespace viscoheat::test {

TEST(ModeTables, WallsOfAnyNormalHaveThePlainSumsOverAllModes) {
  std::mt19937 random(3);
  std::normal_distribution<double> normal;
  for (const char* laue_class : {"-1", "6/mmm", "m-3m"}) {
    const Crystal crystal = spring_crystal(laue_class).crystal;
    const Phonons phonons = phonons_on(
        Mesh(crystal.structure.reciprocal(), {13, 13, 13}, laue_group(space_group(crystal.structure), {13, 13, 13})),
        crystal);
    Material material;
    material.wall_impacts = wall_impacts_of(phonons, gas_temperature);
    const WallImpacts impacts(material, Matrix3::Identity());
    for (int trial = 0; trial < 6; ++trial) {
      const Vector3 n =
          trial == 0 ? Vector3::UnitZ() : Vector3(normal(random), normal(random), normal(random)).normalized();
      WallImpact sum{0, Matrix3::Zero()};
      for_each_mode(phonons, gas_temperature, [&](const ThermalMode& mode) {
        for (const Matrix3& turn : phonons.rotations) {
          const double weight = mode.point.weight / static_cast<double>(phonons.rotations.size()),
                       towards = n.dot(turn * mode.velocity());
          const Vector3 momentum = mode.b * turn * mode.point.wavevector;
          sum.conductance += weight * mode.a * mode.a * std::max(towards, 0.0);
          sum.friction += weight * std::abs(towards) * momentum * momentum.transpose();
        }
      });
      const double tolerance = trial == 0 ? 1e-12 : 0.01;
      EXPECT_NEAR(impacts.on(n).conductance / sum.conductance, 1, tolerance) << laue_class;
      EXPECT_LT(relative_error(impacts.on(n).friction, sum.friction), 2 * tolerance) << laue_class;
    }
  }
}

TEST(ModeTables, TheGroupsOfFreePathsAddUpToBothConductivities) {
  const Relaxons relaxons = compact_relaxons(spring_crystal("2/m"));
  const Material material = material_in_full(relaxons.phonons, relaxons.spectra[0]);
  Matrix3 single = Matrix3::Zero(), added = single;
  double flux = 0;
  for (const PathGroup& group : path_groups(material)) {
    single += group.single_mode;
    added += group.inscattering;
    flux += group.flux;
  }
  EXPECT_LT(relative_error(single, material.conductivity_sma), 1e-5);
  EXPECT_LT(relative_error(single + added, material.conductivity), 1e-5);
  EXPECT_NEAR(flux / material.conductivity_ballistic.trace(), 1, 1e-9);
}

}  // namespace viscoheat::test
