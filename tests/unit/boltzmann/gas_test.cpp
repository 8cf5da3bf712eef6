// What a gas keeps when it is reshaped or projected.
#include <gtest/gtest.h>

#include "boltzmann/device/condenser.hpp"
#include "boltzmann/mesh_limits.hpp"
#include "boltzmann/subspace.hpp"
#include "gases.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {

TEST(GasFrequencies, SurviveTiltingAndCondensing) {
  const Relaxons relaxons = compact_relaxons(spring_crystal("mmm"), 20);
  double expected = 0;  // Σ a²ω
  for_each_mode(relaxons.phonons, gas_temperature, [&](const ThermalMode& mode) {
    expected += mode.point.weight * mode.a * mode.a * mode.point.frequency[mode.band];
  });
  const PhononGas whole = phonon_gas(relaxons, 0, Matrix3::Identity(), 2, {}),
                  tilted = with_grazing_modes_tilted(whole, {Vector3::UnitY()}).value(),
                  few = Condenser(tilted, Enclosure()).with_pairs(whole.size() / 2);
  EXPECT_GT(tilted.size(), whole.size());
  EXPECT_LT(few.size(), whole.size());
  for (const PhononGas* gas : {&whole, &tilted, &few}) {
    ASSERT_EQ(gas->frequencies.size(), gas->size());
    EXPECT_NEAR(gas->heat.cwiseAbs2().dot(gas->frequencies) / expected, 1, 1e-10);
    EXPECT_LT(gas->frequencies.minCoeff(), gas->frequencies.maxCoeff() / 2);
  }
}

TEST(Subspace, TakesOnlyWhatIsNewAndProjectsTheCollisionsOnIt) {
  using Eigen::MatrixXd;
  constexpr long rows = 600;
  const Eigen::VectorXd rates = Eigen::VectorXd::LinSpaced(rows, 1, 9);
  const MatrixXd basis = MatrixXd::Random(rows, 3), kernel = outer_square(MatrixXd::Random(3, 3)),
                 first = MatrixXd::Random(rows, 4);
  Subspace space(rates, nullptr, &basis);
  EXPECT_EQ(space.extend(first), 4);
  MatrixXd known = product(first, MatrixXd::Random(4, 3));
  EXPECT_EQ(space.extend(known), 0);
  EXPECT_EQ(space.extend(unit_columns(MatrixXd::Zero(rows, 1))), 0);
  known.col(1) += 1e-8 * MatrixXd::Random(rows, 1);
  EXPECT_EQ(space.extend(known), 1);

  const MatrixXd &columns = space.columns(),
                 whole = MatrixXd(rates.asDiagonal()) - outer_product(product(basis, kernel), basis);
  EXPECT_LT(relative_error(overlaps(columns, columns), MatrixXd::Identity(5, 5)), 1e-13);
  EXPECT_LT(relative_error(space.collisions(true, kernel), overlaps(columns, product(whole, columns))), 1e-12);
}

}  // namespace viscoheat::test
