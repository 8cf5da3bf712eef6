// Coefficients that follow the temperature.
#include "core/strings.hpp"
#include "device/solving.hpp"
#include "fem/constraints.hpp"
#include "support/expect.hpp"
#include "vhe/cell_excess.hpp"

namespace viscoheat::test {
namespace {

/// Each coefficient goes as another power of the temperature, which the interpolation of a table follows exactly.
Material with_power_laws(Material material, double temperature) {
  const double ratio = temperature / material.temperature;
  material.temperature = temperature;
  material.specific_heat *= ratio * ratio * ratio;
  material.specific_momentum *= ratio * ratio * ratio * ratio;
  material.coupling_velocity *= std::pow(ratio, -0.3);
  material.conductivity /= ratio;
  material.viscosity = symmetric_in_derivatives({ratio * ratio * material.viscosity.pairs});
  material.momentum_dissipation *= ratio;
  return material;
}

Substance power_law_crystal(const Material& material) {
  return std::vector{with_power_laws(material, 30), with_power_laws(material, 150)};
}

std::string hot_rod(const std::string& conductivity, const std::string& heater) {
  return fmt::format(R"(temperature = 300
    nonlinear = true
    probes = [0, 5]
    geometry = {{ unit = "um", interval = [0, 10] }}
    region = [{{ interval = [0, 10], thermal_conductivity = "{}" }}]
    boundary = [{{ point = 0, {} }}, {{ point = 10, temperature = 300 }}])",
                     conductivity, heater);
}

std::string papers_device(const std::string& more, double hot = 80, double cold = 60) {
  return fmt::format(R"(temperature = 70
    grain_size = "10 um"
    probes = [[4, 4.5]]
    geometry = {{ unit = "um", polygon = [[0, 3], [3, 3], [3, 0], [15, 0], [15, 9], [3, 9], [3, 6], [0, 6]] }}
    boundary = [{{ segment = [[0, 3], [0, 6]], temperature = {} }}, {{ segment = [[15, 0], [15, 9]], temperature = {} }}]
    {})",
                     hot, cold, more);
}

/// T = 70 + 25 sin(k·x + 1) and u = drift · cos(k·x + 1), with the load that the strong form asks for.
struct HotWave {
  Vector3 k{9e5, -6e5, 0}, drift{400, 280, 0};

  Eigen::Vector3d exact(const Vector3& x) const {
    return {25 * std::sin(k.dot(x) + 1), drift[0] * std::cos(k.dot(x) + 1), drift[1] * std::cos(k.dot(x) + 1)};
  }
  static Medium medium_at(double phase) {
    return medium_of(with_power_laws(triclinic_material(), 70 + 25 * std::sin(phase)), std::nullopt).restricted(2);
  }
  /// k·Q, and the viscous stress on a plane of equal phase.
  Eigen::Vector3d carried(double phase) const {
    const Medium m = medium_at(phase);
    const Vector3 stress = -std::sin(phase) * m.viscosity.along(k) * drift;
    return {std::cos(phase) * (drift.dot(m.coupling * k) - 25 * k.dot(m.conductivity * k)), stress[0], stress[1]};
  }
  Eigen::Vector3d load(const Vector3& x) const {
    const double phase = k.dot(x) + 1, step = 1e-5;
    const Eigen::Vector3d divergence = (carried(phase + step) - carried(phase - step)) / (2 * step);
    const Medium m = medium_at(phase);
    const Vector3 force = std::cos(phase) * (25 * m.coupling * k / m.temperature + m.friction * drift);
    return {-divergence[0], 70 * (force[0] - divergence[1]), 70 * (force[1] - divergence[2])};
  }
};

double error_of_hot_wave(int order, int cuts) {
  const HotWave wave;
  Device device{cut_simplex(2, cuts), 1e-6, 70};
  device.nonlinear = true;
  Reporter silent;
  const Law law = equations_of(device, power_law_crystal(triclinic_material()), silent).viscous;
  const fem::Space space(device.mesh, order);
  const std::vector<fem::WeightedPoint> points = fem::Integration{.fine = true}.points(space);
  Eigen::MatrixXd loads(3, points.size()), exact(3, space.size());
  for (long n = 0; n < loads.cols(); ++n) loads.col(n) = wave.load(points[n].position);
  for (long n = 0; n < exact.cols(); ++n) exact.col(n) = wave.exact(space.positions()[n]);
  const Eigen::MatrixXd load = loads * load_matrix(space, points).transpose();
  fem::Constraints constraints(space.size(), 3);
  for (const fem::Facet& facet : space.boundary())
    for (const int local : space.local_nodes(facet))
      for (int field = 0; field < 3; ++field)
        constraints.forbid(space.nodes(facet.cell)[local], Eigen::VectorXd::Unit(3, field));
  const CellExcess cells(space, law);
  sparse::System system{assemble(space, law.stiffness()),
                        {},
                        constraints.basis(),
                        [&](double) -> Eigen::VectorXd { return load.reshaped(); },
                        [&](double) -> Eigen::VectorXd { return exact.reshaped(); }};
  system.excess = {
      nullptr,
      [&](const Eigen::VectorXd& values, const Eigen::VectorXd&, double, double) { return cells.forces(values, {}); },
      [&](const Eigen::VectorXd& values) {
        return std::array{assemble(space, law.frozen(space, values, &Equations::stiffness)), Sparse()};
      },
      1e-10};
  Eigen::MatrixXd error = steady_state(system).values.reshaped(3, space.size()) - exact;
  error.bottomRows(2) /= 16;
  return error.norm() / std::sqrt(space.size());
}

}  // namespace

TEST(Nonlinear, ARodObeysKirchhoffsTransformHoweverStronglyItsConductivityChanges) {
  for (const auto& [power, flux] : {std::pair(-1.4, 2e9), {-1.4, 5e9}, {3.0, 1e12}, {-1.0, -3e9}}) {
    const Solution solution =
        solved(hot_rod(fmt::format("150 * (T / 300)^({})", power), fmt::format("heat_flux = \"{} W/m2\"", flux)), 1e-8);
    for (const int probe : {0, 1}) {
      const double transformed = flux * (probe == 0 ? 10e-6 : 5e-6) / (150 * 300),
                   expected = 300 * (power == -1 ? std::exp(transformed)
                                                 : std::pow(1 + (power + 1) * transformed, 1 / (power + 1)));
      EXPECT_NEAR(value(solution, "probe_temperature_fourier", probe), expected, 1e-4 * std::abs(expected - 300))
          << power;
      EXPECT_NEAR(value(solution, "probe_heat_flux", probe) / flux, 1, 2e-3) << power;
    }
  }
}

TEST(Nonlinear, FouriersTwinOfACrystalObeysKirchhoffsTransformInAPlane) {
  const std::vector<Material> table = published("graphite");
  const auto integral_to = [&](double temperature) {
    double sum = 0;
    for (int n = 0; n < 200; ++n)
      sum += medium_of(material_at(table, std::lerp(60, temperature, (n + 0.5) / 200)), 1e-5).conductivity(0, 0);
    return sum * (temperature - 60) / 200;
  };
  const Solution linear = solved(papers_device("", 120), 1e-6, table),
                 hot = solved(papers_device("nonlinear = true", 120), 1e-6, table);
  EXPECT_NEAR(value(hot, "heat_current_fourier") / value(linear, "heat_current_fourier"),
              integral_to(120) / (60 * medium_of(graphite, 1e-5).conductivity(0, 0)), 1e-5);
  EXPECT_NEAR(integral_to(value(hot, "probe_temperature_fourier")) / integral_to(120),
              (value(linear, "probe_temperature_fourier") - 60) / 60, 1e-4);
}

TEST(Nonlinear, AManufacturedSolutionIsFoundToTheOrderOfTheElements) {
  for (const auto& [order, cuts] : std::vector<std::array<int, 2>>{{2, 6}, {3, 4}})
    EXPECT_GT(std::log2(error_of_hot_wave(order, cuts) / error_of_hot_wave(order, 2 * cuts)), order + 0.6) << order;
  EXPECT_LT(error_of_hot_wave(5, 6), 3e-3);
}

TEST(Nonlinear, ASmallDifferenceInTemperatureGivesTheLinearResult) {
  for (const std::string walls : {"", "walls = \"kinetic\"\n"}) {
    const auto solve = [&](const char* more) {
      return solved(papers_device(walls + more, 70.001, 70), 1e-4, published("graphite"));
    };
    EXPECT_NEAR(value(solve("nonlinear = true"), "heat_current") / value(solve(""), "heat_current"), 1, 5e-5) << walls;
  }
}

TEST(Nonlinear, TheEstimateCoversTheErrorOfTheCurrent) {
  for (const std::string walls : {"", "walls = \"kinetic\"\n"}) {
    const std::string text = papers_device(walls + "nonlinear = true", 150, 55);
    const double exact = value(solved(text, 2e-6, published("graphite")), "heat_current");
    for (const double tolerance : {1e-2, 1e-4}) {
      const Solution solution = solved(text, tolerance, published("graphite"));
      EXPECT_LE(std::abs(value(solution, "heat_current") / exact - 1), solution.estimated_error) << walls << tolerance;
      EXPECT_NEAR(value(solution, "heat_current", 1) / value(solution, "heat_current"), -1, tolerance / 10);
    }
  }
}

TEST(Nonlinear, ABlackContactEmitsAtItsOwnTemperature) {
  // Across a film far thinner than a free path, the flux is the integral of G_b, which goes as T³ here.
  std::vector table = {with_power_laws(graphite, 30), with_power_laws(graphite, 150)};
  for (Material& material : table) {
    material.conductivity_ballistic *= std::pow(material.temperature / 70, 3);
    material.momentum_dissipation *= 1e3;
  }
  const Solution solution = solved(R"(temperature = 70
    nonlinear = true
    walls = "kinetic"
    geometry = { unit = "20 pm", interval = [0, 10] }
    boundary = [{ point = 0, temperature = 84 }, { point = 10, temperature = 70 }])",
                                   1e-6, table);
  const double conductance = 2 / std::numbers::pi * graphite.conductivity_ballistic(0, 0);
  EXPECT_NEAR(value(solution, "heat_current") / (conductance * 70 * (std::pow(1.2, 4) - 1) / 4), 1, 3e-3);
}

TEST(Nonlinear, EnergyBalancesInATransientAndEndsAsTheIntegralOfTheSpecificHeat) {
  const std::string text = R"toml(temperature = 70
    nonlinear = true
    geometry = { unit = "um", interval = [0, 10] }
    region = [{ interval = [0, 1], thermal_conductivity = "2e4 / T", specific_heat = "1e4 * T" }]
    interface = [{ between = ["region 1", "crystal"], conductance = "1 GW/m2K" }]
    boundary = [{ point = 0, heat_flux = "5e9 * (t < 1e-8)" }, { point = 10 COOLED }]
    transient = { outputs = "1ns:1us:7log" })toml";
  const Substance crystal = power_law_crystal(hexagonal_material());
  const Solution cooled = solved(replace_all(text, "COOLED", ", temperature = 70"), 1e-5, crystal);
  for (long step = 0; step < 7; ++step)
    EXPECT_NEAR(value(cooled, "heat_delivered", 0, step) + value(cooled, "heat_delivered", 1, step),
                value(cooled, "stored_energy", 0, step), 1e-5 * 50);
  const double end = value(solved(replace_all(text, "COOLED", ""), 1e-5, crystal), "temperature", 0, 6);
  EXPECT_NEAR(1e-6 * 1e4 * (end * end - 4900) / 2 + 9e-6 * 1.8e5 * 70 * (std::pow(end / 70, 4) - 1) / 4, 50, 1e-3);
}

TEST(Nonlinear, WhatItCannotDoIsRefusedByName) {
  EXPECT_TRUE(fails_with("the crystal reaches about 45",
                         [] { solved(papers_device("nonlinear = true", 80, 45), 1e-2, published("graphite")); }));
  EXPECT_TRUE(fails_with("at 70 K only", [] { solved(papers_device("nonlinear = true"), 1e-2); }));
  EXPECT_TRUE(fails_with("[frequency]",
                         [] { solved(papers_device("nonlinear = true\nfrequency.frequencies = \"1MHz\""), 1e-2); }));
  EXPECT_TRUE(fails_with("away", [] { solved(hot_rod("150 * (300 / T)^2", "heat_flux = \"9 GW/m2\""), 1e-3); }));
  EXPECT_TRUE(fails_with("thermal_conductivity is", [] { solved(hot_rod("450 - T", "temperature = 500"), 1e-3); }));
}

TEST(Nonlinear, ALinearRunWarnsWhereItWouldBeOverTenPercentOff) {
  for (const double flux : {2e8, 5e8, 8e8, 2e9}) {
    const std::string text = hot_rod("150 * (300 / T)^1.4", fmt::format("heat_flux = \"{} W/m2\"", flux));
    const double moved = (value(solved(text, 1e-6), "probe_temperature") - 300) / (flux * 1e-5 / 150) - 1;
    EXPECT_EQ(warnings_of(replace_all(text, "true", "false")).find("nonlinear = true") != std::string::npos,
              moved > 0.1)
        << moved;
  }
  for (const auto& [hot, cold] : {std::pair(72.0, 68.0), {100, 70}}) {
    const std::string text = papers_device("", hot, cold);
    const double moved = value(solved(text + "nonlinear = true", 1e-3, published("graphite")), "heat_current") /
                             value(solved(text, 1e-3), "heat_current") -
                         1;
    EXPECT_EQ(warnings_of(text, published("graphite")).find("nonlinear = true") != std::string::npos,
              std::abs(moved) > 0.1)
        << moved;
  }
}

}  // namespace viscoheat::test
