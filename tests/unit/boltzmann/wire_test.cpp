#include "boltzmann/samples/wire.hpp"
#include "algebra/axes.hpp"

#include "boltzmann/gases.hpp"
#include "comparison/samples_by_law.hpp"

namespace viscoheat::test {
namespace {

constexpr double sound_speed = 5000;

/// Modes of unequal weights in quasi-random directions, with the mirror x → −x. They share one speed, and their free
/// paths spread over this many decades about 1. Collisions return each to equilibrium.
PhononGas gas_of_relaxation_times(long size, double decades) {
  using Eigen::VectorXd;
  PhononGas gas{300,
                VectorXd(size),
                VectorXd(size),
                VectorXd::Ones(size),
                Eigen::MatrixXd(size, 3),
                {},
                VectorXd::Ones(size),
                {},
                {},
                {}};
  for (int n = 0; n < size; ++n) {
    const int twins = n / 2;
    const auto uniform = [&](double step) { return std::fmod(0.5 + twins * step, 1); };
    const double sine = (2.0 * twins + 1) / static_cast<double>(size), cosine = std::sqrt(1 - sine * sine),
                 turn = pi * uniform(0.7548776662);
    gas.heat[n] = std::sqrt(2 * sine / cosine / static_cast<double>(size));
    gas.rates[n] = sound_speed * std::pow(10, decades * (uniform(0.5698402910) - 0.5));
    gas.velocity.row(n) =
        sound_speed * Vector3(n % 2 == 0 ? cosine : -cosine, sine * std::cos(turn), sine * std::sin(turn));
  }
  gas.drift = gas.velocity;
  gas.even.basis.resize(size, 0);
  gas.odd.basis.resize(size, 0);
  const VectorXd rates = std::exchange(gas.rates, VectorXd::Zero(size));
  add_rates(rates, gas);
  return gas;
}

/// Each mode keeps the share 1 − (4x/π) ∫ cos θ (1 − exp(−cos θ / x)) dθ of its lifetime.
double by_chambers_formula(const PhononGas& gas, double diameter) {
  constexpr int points = 100;
  double sum = 0;
  for (long n = 0; n < gas.size(); ++n) {
    const double x = std::hypot(gas.velocity(n, 1), gas.velocity(n, 2)) / gas.rates[n] / diameter;
    double share = 1;
    for (int k = 0; k < points; ++k) {
      const double cosine = std::cos(pi / 2 * (k + 0.5) / points);
      share += 2 * x * cosine * std::expm1(-cosine / x) / points;
    }
    sum += std::pow(gas.heat[n] * gas.velocity(n, 0), 2) / gas.rates[n] * share;
  }
  return sum;
}

}  // namespace

/// A triclinic crystal, in which a gradient along a wire also drives heat against its walls.
class Wires : public testing::Test {
 protected:
  const Relaxons& relaxons = shared_relaxons("-1", 40);
  const Matrix3 axes = axes_along({1, 2, 2}, Vector3(2, 1, -2));
  const PhononGas gas = phonon_gas(relaxons, 0, axes, 3, {});
  const Matrix3 kappa = rotated(streaming_conductivity(relaxons), axes);
  const double path = free_path(gas, kappa(0, 0));

  Comparison::Point by_every_law(Comparison::Specimen sample, double size, std::optional<double> thickness = {}) const {
    Reporter silent;
    const Comparison request{.specimen = sample,
                             .sizes = {size},
                             .direction = axes.row(0),
                             .normal = axes.row(1),
                             .tolerance = 2e-3,
                             .thickness = thickness};
    return compare_laws(relaxons, request, silent).points[0];
  }
};

TEST(Wire, WithOneRelaxationTimeARoundOneGivesChambersFormula) {
  const PhononGas gas = gas_of_relaxation_times(200, 0);
  for (const double diameter : {0.01, 1.0, 100.0}) {
    const ExactWire wire = exact_wire(gas, {diameter, {}}, 1e-3);
    EXPECT_LE(wire.error.discretisation, 1e-3);
    EXPECT_NEAR(wire.conductivity / by_chambers_formula(gas, diameter), 1, wire.error.discretisation) << diameter;
  }
}

TEST(Wire, ManyModesWithFreePathsOverSixDecadesStayWithinTheEstimate) {
  const PhononGas gas = gas_of_relaxation_times(40'000, 6);
  for (const double diameter : {1e-4, 1.0, 1e3}) {
    const ExactWire wire = exact_wire(gas, {diameter, {}}, 1e-2);
    EXPECT_LE(wire.error.discretisation, 1e-2);
    EXPECT_NEAR(wire.conductivity / by_chambers_formula(gas, diameter), 1, wire.error.discretisation) << diameter;
  }
}

TEST(Wire, AThinOneHasCasimirsFreePath) {
  const PhononGas gas = gas_of_relaxation_times(20'000, 0);
  EXPECT_NEAR(exact_wire(gas, {1e-7, {}}, 3e-3).conductivity / (gas.specific_heat() * sound_speed * 1e-7 / 3), 1, 1e-2);
}

TEST_F(Wires, AThinOneGoesInProportionToItsDiameter) {
  const auto per_diameter = [&](double diameter) {
    return exact_wire(gas, {diameter, {}}, 3e-3).conductivity / diameter;
  };
  EXPECT_NEAR(per_diameter(1e-7 * path) / per_diameter(1e-5 * path), 1, 3e-3);
}

TEST_F(Wires, AWideOneHasTheBulkResistivity) {
  const Comparison::Point rod = by_every_law(Comparison::Specimen::wire, 1e5 * path);
  EXPECT_NEAR(rod.by(HeatLaw::boltzmann).value * inverse_of(kappa)(0, 0), 1, 1e-3);
  EXPECT_NEAR(rod.by(HeatLaw::diffusive).value / rod.by(HeatLaw::fourier).value, 1, 1e-3);
}

// A ribbon lets heat run off along its endless third axis, and a bar does not. With a mirror there, none tries to.
TEST(Bar, AVeryThickOneIsARibbonByEveryLaw) {
  const Relaxons relaxons = compact_relaxons(spring_crystal("mmm"), 40);
  const double path =
      free_path(phonon_gas(relaxons, 0, Matrix3::Identity(), 1, {}), streaming_conductivity(relaxons)(0, 0));
  Reporter silent;
  Comparison request{.specimen = Comparison::Specimen::ribbon,
                     .sizes = {path},
                     .direction = {2, 1, 0},
                     .normal = {-1, 2, 0},
                     .tolerance = 2e-3};
  const Comparison::Point ribbon = compare_laws(relaxons, request, silent).points[0];
  request.specimen = Comparison::Specimen::bar;
  request.thickness = 1e4 * path;
  const Comparison::Point bar = compare_laws(relaxons, request, silent).points[0];
  for (const LawName& name : all_laws)
    EXPECT_NEAR(bar.by(name.law).value / ribbon.by(name.law).value, 1, 2e-3) << name.label;
}

TEST_F(Wires, ABarOnItsSideIsTheSameBar) {
  const PhononGas turned = phonon_gas(relaxons, 0, axes_along(axes.row(0), axes.row(2)), 3, {});
  EXPECT_NEAR(
      exact_wire(gas, {path, 5 * path}, 3e-3).conductivity / exact_wire(turned, {5 * path, path}, 3e-3).conductivity, 1,
      3e-3);
}

TEST_F(Wires, TheTrueErrorIsBelowTheEstimate) {
  for (const CrossSection& section : {CrossSection{path / 30, {}}, CrossSection{30 * path, 3 * path}}) {
    const double truth = exact_wire(gas, section, 5e-4).conductivity;
    for (const double tolerance : {3e-2, 5e-3}) {
      const ExactWire rough = exact_wire(gas, section, tolerance);
      EXPECT_LE(rough.error.discretisation, tolerance);
      EXPECT_NEAR(rough.conductivity / truth, 1, rough.error.discretisation) << section.width << " " << tolerance;
    }
  }
}

}  // namespace viscoheat::test
