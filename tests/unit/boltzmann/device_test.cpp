#include "algebra/axes.hpp"
#include "boltzmann/device/condenser.hpp"
#include "boltzmann/devices.hpp"
#include "boltzmann/samples/slab.hpp"
#include "boltzmann/samples/wire.hpp"
#include "comparison/flake_material.hpp"
#include "core/worse.hpp"
#include "support/expect.hpp"
#include "support/warnings.hpp"
#include "transport/from_relaxons.hpp"

namespace viscoheat::test {

using LongExactDevices = ExactDevices;

TEST_F(ExactDevices, TheMiddleOfALongStripIsARibbon) {
  Device long_strip = strip(2, 60);
  long_strip.grain_size = 2 * path;  // so that no mode remembers the contacts
  long_strip.probes = {{50 * path, path, 0}, {70 * path, path, 0}};
  const Solution solution = solve_by_every_law(long_strip, relaxons, 3e-3, 4e9, silent);
  const double gradient =
      (solution["probe_temperature"].values(0) - solution["probe_temperature"].values(1)) / (20 * path);
  const PhononGas gas = phonon_gas(relaxons, 0, Matrix3::Identity(), 2, 2 * path);
  EXPECT_NEAR(solution["heat_current"].values(0) / (2 * path * gradient) /
                  Slab::ribbon(gas, 0, 1e-5).solve(2 * path).flow.conductivity,
              1, 3e-3);
}

TEST_F(ExactDevices, ASlabBetweenMirrorsIsAFilm) {
  const double current = exact(strip(1.5, 1, ", slip_length = \"inf\""), 2e-3).run.flows[0].currents[0];
  EXPECT_NEAR(current / Slab::film(film_gas, 1e-6).solve(1.5 * path).flow.conductivity, 1, 2e-3);
}

TEST_F(ExactDevices, ALineIsAFilmFromThinToThick) {
  const Slab film = Slab::film(film_gas, 1e-7);
  for (const double paths : {0.02, 1.0, 10.0, 100.0, 1e3, 3e3, 1e4}) {
    const ExactDevice solved =
        exact(line(paths, "{ point = 0, temperature = 121 }, { point = 1, temperature = 120 }"), 1e-4);
    EXPECT_LE(solved.error.discretisation, 1e-4) << paths;
    EXPECT_NEAR(solved.run.flows[0].currents[0] * paths * path / film.solve(paths * path).flow.conductivity, 1,
                solved.error.discretisation)
        << paths;
  }
}

TEST_F(ExactDevices, OneOfMillionsOfFreePathsWarnsOfRoundingAndCountsIt) {
  for (const double paths : {1e6, 1e7}) {
    const Device huge = line(paths, "{ point = 0, temperature = 121 }, { point = 1, temperature = 120 }");
    Warnings warnings;
    const ExactDevice solved = solve_exactly(huge, gas_in(huge, relaxons), 1e-4, 4e9, warnings);
    EXPECT_TRUE(warnings.mention("rounding")) << warnings.text;
    EXPECT_NEAR(solved.run.flows[0].currents[0] * paths * path / kappa, 1, solved.error.discretisation) << paths;
  }
}

TEST_F(ExactDevices, AHeatedLineThatEndsInAMirrorIsHalfOfOneBetweenContacts) {
  const auto middle = [&](double paths, const std::string& far_end) {
    Device heated = line(paths, "{ point = 0, temperature = 120 }, { point = 1, " + far_end + " }");
    heated.heat_source = Expression(kappa / (path * path));
    heated.probes = {{path, 0, 0}};
    return solve_by_every_law(heated, relaxons, 1e-3, 4e9, silent)["probe_temperature"].values(0) - 120;
  };
  EXPECT_NEAR(middle(1, "slip_length = 'inf'") / middle(2, "temperature = 120"), 1, 1e-3);
}

TEST_F(ExactDevices, MirrorsFarCloserThanAFreePathTakeFewSweeps) {
  const DeviceFlow flow = flow_in(strip(0.1, 20, ", slip_length = \"inf\""));
  EXPECT_NEAR(20 * flow.currents[0] / Slab::film(film_gas, 1e-6).solve(2 * path).flow.conductivity, 1, 3e-3);
  EXPECT_LT(flow.steps, 30);
}

TEST_F(ExactDevices, CondensedModesKeepTheirMirrorsAndTheirCurrent) {
  const Device slab = strip(1.5, 1, ", slip_length = \"inf\"");
  const Simplices simplices(slab.mesh, slab);
  SpringCrystal model = spring_crystal("mmm");
  model.mesh = {9, 9, 7};
  const PhononGas whole = gas_in(slab, compact_relaxons(model, 40));
  const PhononGas few =
      Condenser(whole, Enclosure(ProblemKind::device, simplices), mirrors_at_walls(whole.mirrors, simplices))
          .with_pairs(400);
  const auto current = [&](const PhononGas& gas) {
    return device_flow(SweptModes(gas, 1, 1e-3), slab, fem::Space(slab.mesh, 1), 1e-6, silent).currents[0];
  };
  EXPECT_LT(few.size(), whole.size());
  EXPECT_NEAR(current(few) / current(whole), 1, 1e-2);
}

TEST_F(ExactDevices, ALargeOneObeysFourierInNoMoreStepsThanASmallOne) {
  const ExactDevice large = exact(strip(3000, 2), 1e-2);
  EXPECT_NEAR(large.run.flows[0].currents[0] / (kappa / 2), 1, 1e-2);
  EXPECT_LE(large.run.flows[0].steps, exact(strip(3, 2), 1e-2).run.flows[0].steps);
}

TEST_F(ExactDevices, NoCurrentExceedsTheBallisticOne) {
  for (const double paths : {0.02, 1.0}) {
    const double share = exact(funnel(paths), 3e-2).run.flows[0].currents[0] / (kappa * paths);
    EXPECT_LT(share, 1);
    EXPECT_GT(share, paths < 1 ? 0.5 : 0);
  }
}

TEST_F(ExactDevices, CurrentsBalanceWithEveryKindOfHeating) {
  for (const double paths : {0.5, 500.0}) {
    const double unit = paths * path;
    const Device heated =
        device(paths, "polygon = [[0, 0], [3, 0], [3, 2], [0, 2]], circles = [{ centre = [1.5, 1], radius = 0.4 }]",
               fmt::format("heat_source = \"{} * (x > 2.2)\"\nboundary = [{{ segment = [[0, 0], [0, 2]], temperature = "
                           "\"120 + y\" }}, "
                           "{{ segment = [[0, 0], [3, 0]], heat_flux = \"{} * x\", slip_length = \"inf\" }}, {{ "
                           "segment = [[3, 0], [3, 2]], heat_flux = \"{} W/m2\" }}]",
                           kappa / (unit * unit), kappa / unit, kappa / unit));
    const DeviceFlow flow = exact(heated, 3e-2).run.flows[0];
    EXPECT_NEAR(flow.source_power / kappa, 1.6, 1e-6);
    EXPECT_NEAR(flow.currents[1] / kappa, 4.5, 1e-6);
    EXPECT_NEAR(flow.currents[2] / kappa, 2, 1e-6);
    EXPECT_NEAR((flow.currents.sum() + flow.source_power) / kappa, 0, 1e-6);
  }
}

TEST_F(ExactDevices, AHeatedLargeOneHasFouriersTemperature) {
  Device heated = strip(3000, 2);
  heated.heat_source = Expression(2 * kappa / std::pow(3000 * path, 2));
  heated.probes = {{3000 * path, 1500 * path, 0}};
  EXPECT_NEAR(solve_by_every_law(heated, relaxons, 3e-3, 4e9, silent)["probe_temperature"].values(0), 121.5, 0.01);
}

TEST_F(ExactDevices, TurningCrystalAndDeviceTogetherChangesNothing) {
  const Device plain = strip(1, 2, ", slip_length = \"inf\"");
  for (Device turned : {plain, funnel(1)}) {
    const auto current = [&] {
      return device_flow(SweptModes(gas_in(turned, relaxons), 1, 1e-3), turned, fem::Space(turned.mesh, 1), 1e-7,
                         silent)
          .currents[0];
    };
    const double before = current(), c = std::cos(0.6), s = std::sin(0.6);
    turned.rotation = Matrix3{{c, -s, 0}, {s, c, 0}, {0, 0, 1}};
    for (Vector3& vertex : turned.mesh.vertices) vertex = turned.rotation * vertex;
    EXPECT_NEAR(current() / before, 1, 1e-5);
  }
}

TEST_F(LongExactDevices, TheTrueErrorIsBelowTheTolerance) {
  for (const double paths : {1.0, 100.0}) {
    const double truth = exact(funnel(paths), 7e-4).run.flows[0].currents[0];
    for (const double tolerance : {3e-2, 1e-2, 3e-3}) {
      const ExactDevice rough = exact(funnel(paths), tolerance);
      EXPECT_LE(rough.error.discretisation, tolerance);
      EXPECT_LT(std::abs(rough.run.flows[0].currents[0] / truth - 1), rough.error.discretisation)
          << paths << " " << tolerance;
    }
  }
}

// Far larger than a free path, it obeys Fourier's law, and a cosine along the base dies away as a hyperbolic cosine.
TEST_F(ExactDevices, OneWithNoNetCurrentHasItsTemperatureWithinTheEstimate) {
  const double paths = 1e5, side = 2 * paths * path, k = 4 * pi / side, span = 2;
  const double decay = k * std::sqrt(kappa / streaming_conductivity(relaxons)(1, 1));
  const ExactDevice solved = exact(on_base(paths, "120 + cos(2 * pi * x)", false), 3e-2);
  const fem::SimplexMesh& mesh = solved.space.mesh();
  double error = 0;
  for (long n = 0; const fem::Cell& cell : mesh.cells) {
    const Vector3 centre = mesh.position(cell, fem::Barycentric(1, 1, 1, 0) / 3);
    const double fourier = std::cos(k * centre.x()) * std::cosh(decay * (side - centre.y())) / std::cosh(decay * side);
    error = worse(error, std::abs(solved.run.flows[0].fields.warming.segment<3>(3 * n++).mean() - fourier) / span);
  }
  const double work = kappa * k * k / decay * std::tanh(decay * side) * side / 2;
  EXPECT_LE(solved.error.discretisation, 3e-2);
  EXPECT_LT(error, solved.error.discretisation);
  EXPECT_NEAR(solved.run.flows[0].contact_work / work, 1, solved.error.discretisation);
}

TEST_F(ExactDevices, CuttingAContactInTwoChangesNoField) {
  const Device joined = on_base(10, "120 + tanh(20 * (1 - x))", false);
  const ExactDevice whole = exact(joined, 3e-2), cut = exact(on_base(10, "120 + tanh(20 * (1 - x))", true), 1e-2);
  const fem::Space coarse(joined.mesh, 1);
  const Eigen::VectorXd moved = local_means(coarse, whole.space.mesh()) * whole.run.flows[0].fields.warming -
                                local_means(coarse, cut.space.mesh()) * cut.run.flows[0].fields.warming;
  EXPECT_LT(moved.cwiseAbs().maxCoeff<Eigen::PropagateNaN>() / 2, whole.error.discretisation);
  EXPECT_NEAR(whole.run.flows[0].contact_work / cut.run.flows[0].contact_work, 1, whole.error.discretisation);
}

TEST_F(ExactDevices, TooFewModesStopTheRefinementAndAreNamed) {
  SpringCrystal model = spring_crystal("mmm");
  model.mesh = {9, 9, 7};
  const Device small = on_base(0.5, "120 + cos(2 * pi * x)", false);
  Warnings warnings;
  const ExactDevice solved = solve_exactly(small, gas_in(small, compact_relaxons(model, 40)), 1e-3, 4e9, warnings, 400);
  EXPECT_TRUE(warnings.mention("merging the modes")) << warnings.text;
  EXPECT_GT(solved.error.discretisation, 1e-3);
  EXPECT_LT(solved.space.cell_count(), 5000);
}

TEST_F(ExactDevices, APeriodicStripIsARibbon) {
  const Slab ribbon = Slab::ribbon(phonon_gas(relaxons, 0, Matrix3::Identity(), 2, {}), 0, 1e-5);
  for (const double paths : {0.1, 1.0})
    EXPECT_NEAR(unrefined_conductivity(cells(paths, 1, "", false)) / ribbon.solve(paths * path).flow.conductivity, 1,
                1e-3)
        << paths;
}

TEST_F(ExactDevices, APeriodicCellWithNoHoleIsTheBulk) {
  for (const double paths : {0.1, 100.0})
    EXPECT_NEAR(unrefined_conductivity(cells(paths, 1, "", true)) / kappa, 1, 1e-4) << paths;
}

TEST_F(LongExactDevices, TwoPeriodicCellsConductAsOne) {
  const double one =
      effective_conductivity(cells(1, 1, ", circles = [{ centre = [0.5, 0.5], radius = 0.3 }]", true), 1e-2);
  const std::string shifted =
      ", circles = [{ centre = [0.4, 0.55], radius = 0.3 }, { centre = [1.4, 0.55], radius = 0.3 }]";
  EXPECT_NEAR(effective_conductivity(cells(1, 2, shifted, true), 1e-2) / one, 1, 1e-2);
  EXPECT_LT(one, kappa / 2);
}

TEST_F(ExactDevices, AWidePeriodicCellGivesRayleighsFormula) {
  const Relaxons square = compact_relaxons(spring_crystal("4/mmm"), 40);
  const Device cell = cells(1e4, 1, ", circles = [{ centre = [0.5, 0.5], radius = 0.3 }]", true);
  const ExactDevice solved = solve_exactly(cell, gas_in(cell, square), 1e-2, 4e9, silent);
  const double holes = pi * 0.3 * 0.3, share = 1 - 2 * holes / (1 + holes - 0.3058 * std::pow(holes, 4));
  EXPECT_NEAR(
      cell_conductivity(cell, solved.run.flows[0].currents).value() / streaming_conductivity(square)(0, 0) / share, 1,
      solved.error.discretisation);
}

// The plane of this crystal conducts alike along both axes, so one factor can suit both.
TEST_F(ExactDevices, AWideFlakeIsTheFilmAndAThickOneIsTheBulk) {
  const Relaxons square = compact_relaxons(spring_crystal("4/mmm"), 40);
  const Slab film = Slab::ribbon(phonon_gas(square, 0, axes_along(Vector3::UnitX(), Vector3::UnitZ()), 2, {}), 0, 1e-4);
  for (const double thickness : {path / 10, 1e5 * path}) {
    const Flake flake(square, 0, Matrix3::Identity(), {}, thickness);
    const double expected =
        thickness < path ? film.solve(thickness).flow.conductivity : streaming_conductivity(square)(0, 0);
    EXPECT_NEAR(unrefined_conductivity(cells(1, 1, "", true), flake.gas()) / expected, 1, 2e-3);
    EXPECT_NEAR(
        with_faces(materials_from(square)[0], square, 0, flake, Vector3::UnitZ(), {}).conductivity(0, 0) / expected, 1,
        2e-3);
  }
}

TEST_F(ExactDevices, AStripOfAFlakeConductsAsTheBarAndKnowsItsError) {
  SpringCrystal model = spring_crystal("4/mmm");
  model.mesh = {7, 7, 7};
  const Relaxons square = compact_relaxons(model, 120);
  const double paths = 0.3, width = paths * path, thickness = path / 3;
  const Device endless = cells(paths, 1, "", false);
  for (const Matrix3& axes : {Matrix3(Matrix3::Identity()), Matrix3{{0.8, 0.6, 0}, {-0.6, 0.8, 0}, {0, 0, 1}}}) {
    const Flake flake(square, 0, axes, {}, thickness);
    const double bar = exact_wire(phonon_gas(square, 0, axes, 3, {}), {width, thickness}, 3e-3).conductivity;
    const double error = std::abs(unrefined_conductivity(endless, flake.gas()) / bar - 1);
    EXPECT_GT(unrefined_conductivity(endless, phonon_gas(square, 0, axes, 2, {})) / bar, 1.4);  // without the faces
    EXPECT_LT(error, 0.03);
    const double estimate = flake.error_in(width);
    EXPECT_GT(estimate, error);
    EXPECT_LT(estimate, 3 * error);
  }
}

TEST_F(ExactDevices, AMirrorThatTheCrystalLacksIsRefused) {
  Device turned = strip(1, 2, ", slip_length = \"inf\"");
  turned.rotation = Matrix3{{0.8, -0.6, 0}, {0.6, 0.8, 0}, {0, 0, 1}};
  EXPECT_TRUE(fails_with("no mirror plane", [&] { exact(turned, 1e-2); }));
}

}  // namespace viscoheat::test
