// Devices against closed forms, invariances and conservation.
#include <Eigen/Geometry>
#include <random>

#include "core/constants.hpp"
#include "core/strings.hpp"
#include "device/solving.hpp"
#include "meshing/triangulate.hpp"
#include "support/expect.hpp"
#include "text/text_file.hpp"
#include "transport/plane_wave.hpp"

namespace viscoheat::test {
namespace {

const double kappa = graphite.conductivity(0, 0), heat = graphite.specific_heat,
             momentum = graphite.specific_momentum(0, 0), speed = graphite.coupling_velocity(0, 0),
             mu = graphite.viscosity(0, 0, 0, 0), dissipation = graphite.momentum_dissipation(0, 0);

std::string paper_device(const std::vector<std::pair<std::string, std::string>>& changes = {}) {
  std::string text = read_text_file(source_path("examples/devices/paper/device.toml"));
  for (const auto& [from, to] : changes) text = replace_all(text, from, to);
  return text;
}

const std::string plate = R"toml(
  geometry = { unit = "um", polygon = [[0, 0], [8, 0], [8, 5], [0, 5]], holes = [[[1, 1], [2, 1], [1, 3]]], circles = [{ centre = [5, 2.5], radius = 1 }] }
  boundary = [{ segment = [[0, 0], [0, 5]], temperature = 72 }, { segment = [[0, 0], [3, 0]], temperature = 72 },
              { segment = [[8, 1], [8, 4]], heat_flux = "-1e9 * y" }, { circle = 1, conductance = "2 GW/m2K", temperature = 69, slip_length = "1 um" }]
  temperature = 70
)toml";

}  // namespace

TEST(Analytic, AFilmWithoutDissipation) {
  Material lossless = graphite;
  lossless.momentum_dissipation *= 0;
  const Solution s = solved(R"(temperature = 70
    probes = [1.3]
    geometry = { unit = "um", interval = [-2, 2] }
    boundary = [{ point = -2, temperature = 69 }, { point = 2, temperature = 71 }])",
                            1e-9, lossless);
  const double beta = 1e-6 * speed * std::sqrt(momentum * heat / (mu * kappa));
  EXPECT_NEAR((value(s, "probe_temperature") - 70) * std::sinh(2 * beta) / std::sinh(1.3 * beta), 1, 1e-7);
  EXPECT_NEAR(value(s, "probe_drift_velocity") * std::sinh(2 * beta) / (std::cosh(1.3 * beta) - std::cosh(2 * beta)) /
                  std::sqrt(kappa / (mu * 70)),
              1, 1e-7);
}

TEST(Analytic, AChannelFromNoSlipToFreeSlip) {
  const double layer = 1e6 * std::sqrt(graphite.viscosity(0, 1, 0, 1) / (momentum * dissipation));
  const double far = speed * std::sqrt(heat / (70 * momentum)) / dissipation / 4e-6;
  for (const double slip : {0., 0.7, static_cast<double>(INFINITY)}) {
    const Solution s = solved(fmt::format(R"(temperature = 70
      probes = [[1, 2.2]]
      geometry = {{ unit = "um", polygon = [[0, -3], [4, -3], [4, 3], [0, 3]] }}
      boundary = [{{ segment = [[0, -3], [0, 3]], periodic = "out", temperature_drop = 1 }}, {{ name = "out", segment = [[4, -3], [4, 3]] }},
                  {{ segment = [[0, 3], [4, 3]], slip_length = "{0}" }}, {{ segment = [[0, -3], [4, -3]], slip_length = "{0}" }}])",
                                          std::isinf(slip) ? "inf" : fmt::format("{} um", slip)),
                              1e-9);
    const double at_wall = std::cosh(3 / layer) + slip / layer * std::sinh(3 / layer);
    EXPECT_NEAR(value(s, "probe_drift_velocity") / far / (1 - std::cosh(2.2 / layer) / at_wall), 1, 1e-6) << slip;
    const double drift_current =
        speed * std::sqrt(70 * momentum * heat) * far * 2e-6 * (3 - layer * std::sinh(3 / layer) / at_wall);
    EXPECT_NEAR(value(s, "heat_current") / (1.5 * kappa + drift_current), 1, 1e-7) << slip;
  }
}

TEST(Analytic, AGratingIsNotDampedByTheTimeSteps) {
  const Solution s = solved(R"toml(temperature = 70
    probes = [0]
    geometry = { unit = "um", interval = [0, 40] }
    boundary = [{ point = 0, periodic = "end" }, { name = "end", point = 40 }]
    transient = { end = "8 ns", outputs = 9, initial_temperature = "70 + cos(2*pi*x/40)" })toml",
                            1e-7);
  const Grating exact = PlaneWaves(medium_of(graphite, std::nullopt), Vector3::UnitX()).grating(40e-6);
  for (long step = 0; step < 9; ++step) {
    EXPECT_NEAR(value(s, "probe_temperature", 0, step) - 70, exact.signal(s.steps[step]), 1e-6);
    EXPECT_NEAR(value(s, "probe_temperature_fourier", 0, step) - 70,
                std::exp(-kappa / heat * std::pow(2 * pi / 40e-6, 2) * s.steps[step]), 1e-6);
  }
}

TEST(Analytic, ASlantedGratingInADoublyPeriodicTriclinicPlane) {
  const Solution s = solved(R"toml(temperature = 70
    probes = [[0, 0]]
    geometry = { unit = "um", polygon = [[0, 0], [40, 0], [40, 30], [0, 30]] }
    boundary = [{ segment = [[0, 0], [0, 30]], periodic = "right" }, { name = "right", segment = [[40, 0], [40, 30]] },
                { segment = [[0, 0], [40, 0]], periodic = "top" }, { name = "top", segment = [[0, 30], [40, 30]] }]
    transient = { end = "1 ns", outputs = 3, initial_temperature = "70 + cos(2*pi*(x/40 + y/30))" })toml",
                            1e-6, triclinic_material());
  Medium plane = medium_of(triclinic_material(), std::nullopt);
  plane.conductivity(2, 2) = not_given;  // keeps the wave's drift in the plane, as the device's is
  const Grating exact = PlaneWaves(plane, {3, 4, 0}).grating(24e-6);
  for (const long step : {1, 2})
    EXPECT_NEAR(value(s, "probe_temperature", 0, step) - 70, exact.signal(s.steps[step]), 1e-5);
}

// Both faces are driven alike, so θ = Σ a cosh(λx) and u = Σ a r sinh(λx), over the two roots λ².
TEST(Analytic, ASlabUnderPeriodicHeating) {
  const Solution s = solved(R"(temperature = 70
    probes = [0]
    geometry = { unit = "um", interval = [-10, 10] }
    boundary = [{ point = -10, temperature = 71 }, { point = 10, temperature = 71 }]
    frequency = { frequencies = "3MHz:1GHz:7log" })",
                            1e-9);
  using Complex = std::complex<double>;
  const double alpha = kappa / heat, nu = mu / momentum, half = 1e-5;
  for (long step = 0; step < 7; ++step) {
    const Complex rate(0, 2 * pi * s.steps[step]), b = rate * nu + alpha * (rate + dissipation) + speed * speed;
    const Complex root = std::sqrt(b * b - 4 * alpha * nu * rate * (rate + dissipation));
    const Eigen::Array2cd lambda = (Eigen::Array2cd(b + root, b - root) / (2 * alpha * nu)).sqrt();
    const Eigen::Array2cd at_wall = (alpha * lambda - rate / lambda) * (half * lambda).sinh(),
                          amplitudes(at_wall[1], -at_wall[0]);
    const Complex centre = amplitudes.sum() / (amplitudes * (half * lambda).cosh()).sum();
    EXPECT_LT(std::abs(std::polar(value(s, "probe_temperature_amplitude", 0, step),
                                  value(s, "probe_temperature_phase", 0, step)) /
                           centre -
                       1.0),
              1e-6);
  }
}

TEST(Analytic, AnAnnulusConductsAsItsLogarithm) {
  const Solution s = solved(R"(temperature = 70
    geometry = { unit = "um", circles = [{ centre = [0, 0], radius = 5 }, { centre = [0, 0], radius = 2 }] }
    boundary = [{ circle = 2, temperature = 71 }, { circle = 1, temperature = 70 }])",
                            1e-6);
  EXPECT_NEAR(value(s, "heat_current_fourier") * std::log(2.5) / (2 * pi * kappa), 1, 1e-6);
}

TEST(Analytic, SlipOnACurvedWallFollowsItsDefinition) {
  const Solution s = solved(R"(temperature = 70
    probes = [[0, 2], [0, 2.001], [0, 2.002]]
    geometry = { unit = "um", polygon = [[-6, -5], [6, -5], [6, 5], [-6, 5]], circles = [{ centre = [0, 0], radius = 2 }] }
    boundary = [{ segment = [[-6, -5], [-6, 5]], temperature = 71 }, { segment = [[6, -5], [6, 5]], temperature = 69 }, { circle = 1, slip_length = "1 um" }])",
                            1e-8);
  const auto u = [&](long probe) { return value(s, "probe_drift_velocity", 2 * probe); };
  EXPECT_NEAR((-3 * u(0) + 4 * u(1) - u(2)) / 0.002 / u(0), 1, 1e-3);
}

TEST(Invariance, TurningCrystalAndDeviceTogetherChangesNothing) {
  const auto current = [](double degrees) {
    const auto at = [&](double x, double y) {
      return fmt::format(
          "[{}]", fmt::join(Eigen::Vector2d(Eigen::Rotation2Dd(degrees * pi / 180) * Eigen::Vector2d(x, y)), ", "));
    };
    return value(solved(fmt::format(R"(temperature = 70
      crystal = {{ angle = "{0} deg" }}
      geometry = {{ unit = "um", polygon = [{1}, {2}, {3}, {4}] }}
      boundary = [{{ segment = [{4}, {1}], temperature = 71 }}, {{ segment = [{2}, {3}], temperature = 69 }}, {{ segment = [{1}, {2}], slip_length = "1 um" }}])",
                                    degrees, at(0, 0), at(7, 0), at(7, 3), at(0, 4)),
                        1e-7, triclinic_material()),
                 "heat_current");
  };
  EXPECT_NEAR(current(37) / current(0), 1, 2e-7);
}

TEST(Energy, TheCurrentsOfASteadyDeviceSumToZero) {
  const Solution s = solved(plate + "heat_source = \"1e14 W/m3\"", 1e-4);
  EXPECT_NEAR(value(s, "source_power") / (1e14 * (39 - pi) * 1e-12), 1, 1e-7);
  EXPECT_NEAR(value(s, "heat_current", 2), -7500, 1e-6);
  for (const char* name : {"heat_current", "heat_current_fourier"})
    EXPECT_NEAR(s[name].values.sum() + value(s, "source_power"), 0, 1e-6);
}

TEST(Energy, WhatATransientTakesInItStores) {
  const Solution s =
      solved(plate + "heat_source = \"1e15 * (t < 3e-10)\"\ntransient = { end = \"1 ns\", outputs = 3 }", 3e-3);
  const double stored = value(s, "stored_energy", 0, 2);
  EXPECT_NEAR((s["heat_delivered"].values.col(2).sum() + value(s, "source_heat", 0, 2)) / stored, 1, 1e-9);
  EXPECT_NEAR(value(s, "source_heat", 0, 2) / (1e15 * (39 - pi) * 1e-12 * 3e-10), 1, 3e-3);
}

TEST(Validity, ALargeDiffusiveDeviceObeysFouriersLaw) {
  const Solution s =
      solved("conductivity = \"diffusive\"\n" + paper_device({{"unit = \"um\"", "unit = \"mm\""}}), 1e-4);
  EXPECT_NEAR(value(s, "heat_current") / value(s, "heat_current_fourier"), 1, 0.01);
  EXPECT_LT(s.estimated_error, 1e-4);
}

TEST(Tolerance, TheTrueErrorIsBelowItOnThePublishedDevices) {
  const std::string silicon = paper_device({{"70 K", "100 K"},
                                            {"80 K", "110 K"},
                                            {"60 K", "90 K"},
                                            {"10 um", "100 um"},
                                            {"\"um\"", "\"6.666666666666667 um\""}});
  for (const auto& [text, material] :
       {std::pair(paper_device(), graphite), std::pair(silicon, material_at(published("silicon"), 100))}) {
    const Solution fine = solved(text, 1e-8, material);
    for (const double tolerance : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6}) {
      const Solution s = solved(text, tolerance, material);
      for (const char* name : {"heat_current", "heat_current_fourier"})
        EXPECT_NEAR(value(s, name) / value(fine, name), 1, tolerance);
    }
  }
}

TEST(Mesher, RandomStarsWithSharpCornersAreFilledExactly) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(0.1, 1);
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<fem::Point> corners(5 + trial);
    for (int n = 0; n < 5 + trial; ++n) {
      const double angle = 2 * pi * (n + 0.8 * uniform(random)) / (5 + trial);
      corners[n] = uniform(random) * fem::Point(std::cos(angle), std::sin(angle));
    }
    fem::Outline outline;
    outline.add_polygon(corners, "star");
    EXPECT_NEAR(node_volumes(fem::Space(triangulate(outline, 0.2, {}), 1)).sum() / outline.area(), 1, 1e-12) << trial;
  }
}

TEST(Mesher, ANeedleThatNeedsTooManyPointsIsRefused) {
  EXPECT_TRUE(fails_with("too thin", [] {
    solved(R"(temperature = 70
      [geometry]
      unit = "um"
      mesh_size = "10 nm"
      polygon = [[0, 0], [1000, 0], [1000, 0.002], [0, 0.002]])",
           1e-2);
  }));
}

TEST(Refusal, BadDevicesAreNamedForTheirFault) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"[15, 0], [15, 9], [3, 9]", "[15, 9], [15, 0], [3, 9]", "crosses or touches itself"},
      {"[[0, 3], [0, 6]]", "[[0, 3], [0, 7]]", "not on the outline"},
      {"grain_size", "grainsize", "line 5: unknown key 'grainsize'"},
      {"\"10 um\"", "10", "has no unit"},
      {"[[15, 0], [15, 9]]", "[[0, 3], [3, 3]]", "different temperatures"},
      {"[[15, 0], [15, 9]]", "[[0, 4], [0, 5]]", "overlaps"},
      {"x > 3", "x = 3", "single ="},
      {"x > 3", "x > 99", "no part of the device"},
      {"\"80 K\"", "\"80 + t\"", "cannot depend on t"},
      {"unit = \"um\"", "unit = \"um\"\nholes = [[[20, 1], [21, 1], [21, 2]]]", "must lie inside"},
      {"l2_region", "probes = [[1, 1]]\nl2_region", "outside the device"}};
  for (const auto& c : cases)
    EXPECT_TRUE(fails_with(c[2], [&] { solved(paper_device({{c[0], c[1]}}), 1e-2); })) << c[2];
  EXPECT_TRUE(fails_with("no fixed temperature", [] {
    solved(paper_device({{"temperature = \"80 K\"", "heat_flux = \"1 W/m2\""}, {"temperature = \"60 K\"", ""}}), 1e-2);
  }));
}

}  // namespace viscoheat::test
