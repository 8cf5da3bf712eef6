// Devices that are turned about an axis, and films that are far thinner than they are wide.
#include <random>

#include "algebra/linear_algebra.hpp"
#include "core/constants.hpp"
#include "core/strings.hpp"
#include "device/solving.hpp"
#include "meshing/slicing.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

using Complex = std::complex<double>;

/// T/Q at the surface of a half-space z < 0, for a wave exp(ikx + st). With uˣ = i a, the vector (θ, a, uᶻ) and its
/// slope obey six equations of first order, and the three solutions that die with depth must have no drift at z = 0.
Complex half_space_impedance(const Medium& m, double k, Complex s) {
  const Tensor4& mu = m.viscosity;
  const double t = m.temperature, gx = m.coupling(0, 0), gz = m.coupling(2, 2), mixed = mu(0, 0, 2, 2) + mu(0, 2, 2, 0);
  const Eigen::Vector3d second(m.conductivity(2, 2), mu(0, 2, 0, 2), mu(2, 2, 2, 2));
  Eigen::Matrix3cd zeroth, first;
  zeroth << s * m.specific_heat + m.conductivity(0, 0) * k * k, -gx * k, 0, gx * k / t,
      s * m.inertia(0, 0) + m.friction(0, 0) + mu(0, 0, 0, 0) * k * k, 0, 0, 0,
      s * m.inertia(2, 2) + m.friction(2, 2) + mu(2, 0, 2, 0) * k * k;
  first << 0, 0, gz, 0, 0, -mixed * k, gz / t, mixed * k, 0;
  constexpr double length = 1e-6;
  Eigen::MatrixXcd system = Eigen::MatrixXcd::Zero(6, 6);
  for (int row = 0; row < 3; ++row) {
    system(row, 3 + row) = 1;
    for (int column = 0; column < 3; ++column) {
      system(3 + row, column) = zeroth(row, column) / second[row] * length * length;
      system(3 + row, 3 + column) = first(row, column) / second[row] * length;
    }
  }
  // Newton's iteration for the matrix sign: 1 + sign projects onto the solutions that grow with z.
  const Eigen::MatrixXcd one = Eigen::MatrixXcd::Identity(6, 6);
  for (int step = 0; step < 30; ++step) system = (system + solve_complex(system, one)) / 2;
  system += one;
  const Eigen::MatrixXcd weights = solve_complex(system.topLeftCorner(3, 3), one.topLeftCorner(3, 1));
  Complex slope = 0;
  for (int n = 0; n < 3; ++n) slope += system(3, n) * weights(n, 0) / length;
  return 1.0 / (m.conductivity(2, 2) * slope);
}

struct Sample {
  double thickness, conductivity, conductance, radius;  // of the film and the beams, in SI
  std::vector<double> frequencies;

  /// What the probe sees for 1 mW, by a Hankel transform.
  Complex signal(const Medium& m, double frequency, bool fourier) const {
    const Complex s(0, 2 * pi * frequency);
    const fem::Quadrature rule = fem::gauss_rule(1, 40);
    Complex sum = 0;
    for (std::size_t n = 0; n < rule.points.size(); ++n) {
      const double root = rule.points[n][1], k = 9 / radius * root * root;
      const Complex crystal =
          fourier ? 1.0 / std::sqrt(m.conductivity(2, 2) * (s * m.specific_heat + m.conductivity(0, 0) * k * k))
                  : half_space_impedance(m, k, s);
      const Complex below = 1 / conductance + crystal, q = std::sqrt(k * k + s * 2.1e6 / conductivity),
                    own = conductivity * q;
      const Complex top = (below + std::tanh(q * thickness) / own) / (1.0 + below * own * std::tanh(q * thickness));
      sum += rule.weights[n] * 18 / radius * root * k * top * std::exp(-k * k * radius * radius / 4);
    }
    return 1e-3 / (2 * pi) * sum;
  }

  std::string device() const {
    return fmt::format(R"toml(temperature = 70
      geometry = {{ unit = "um", axisymmetric = true, polygon = [[0, -100], [400, -100], [400, {0}], [0, {0}]] }}
      region = [{{ name = "film", polygon = [[0, 0], [400, 0], [400, {0}], [0, {0}]], thermal_conductivity = "{1} W/mK", specific_heat = "2.1 MJ/m3K" }}]
      interface = [{{ between = ["film", "crystal"], conductance = "{2} W/m2K" }}]
      boundary = [{{ name = "top", segment = [[0, {0}], [400, {0}]], heat_flux = "2e-3 / (pi * {3}^2 * 1e-12) * exp(-2 * r^2 / {3}^2)" }}]
      average = [{{ boundary = "top", weight = "exp(-2 * r^2 / {3}^2)" }}]
      frequency = {{ frequencies = "{4}Hz" }})toml",
                       1e6 * thickness, conductivity, conductance, 1e6 * radius, fmt::join(frequencies, "Hz,"));
  }
};

double area_of(const fem::SimplexMesh& mesh) { return node_volumes(fem::Space(mesh, 1)).sum(); }

}  // namespace

TEST(Axis, AFilmUnderABeamGivesWhatPlaneWavesDo) {
  const Medium medium = medium_of(hexagonal_material(), std::nullopt);
  for (const Sample& sample : {Sample{80e-9, 150, 3e7, 3e-6, {1e7, 1e8}}, Sample{20e-9, 20, 5e8, 0.7e-6, {5e8}},
                               Sample{1e-6, 2, 1e8, 12e-6, {2e7}}}) {
    const Solution s = solved(sample.device(), 1e-4, hexagonal_material());
    EXPECT_LT(s.unknowns, 40000);
    for (long step = 0; step < static_cast<long>(s.steps.size()); ++step)
      for (const bool fourier : {false, true})
        EXPECT_LT(std::abs(phasor(s, fourier ? "average_temperature_fourier" : "average_temperature", 0, step) /
                               sample.signal(medium, s.steps[step], fourier) -
                           1.0),
                  1e-4)
            << sample.thickness << " m, " << s.steps[step] << " Hz, " << fourier;
  }
}

// Poiseuille's flow with friction: u = u_∞ (1 − I₀(r/λ) / I₀(a/λ)).
TEST(Axis, AnEndlessWireCarriesBesselsCurrent) {
  const Solution s = solved(R"(temperature = 70
    geometry = { unit = "um", axisymmetric = true, polygon = [[0, 0], [3, 0], [3, 2], [0, 2]] }
    boundary = [{ segment = [[0, 0], [3, 0]], periodic = "top", temperature_drop = 1 }, { name = "top", segment = [[0, 2], [3, 2]] }])",
                            1e-8, hexagonal_material());
  const Medium m = medium_of(hexagonal_material(), std::nullopt);
  const double x = 3e-6 / std::sqrt(m.viscosity(2, 0, 2, 0) / m.friction(2, 2)), per_conductivity = pi * 9e-12 / 2e-6;
  const double of_drift =
      m.drift_conductivity(3)(2, 2) * (1 - 2 * std::cyl_bessel_i(1, x) / (x * std::cyl_bessel_i(0, x)));
  EXPECT_NEAR(value(s, "heat_current") / per_conductivity / (m.conductivity(2, 2) + of_drift), 1, 1e-8);
  EXPECT_EQ(s["heat_current"].units, "W");
}

TEST(Axis, WhatIsNotTheSameAllRoundIsRefused) {
  const std::string can = R"(temperature = 70
    geometry = { unit = "um", axisymmetric = true, polygon = [[0, 0], [3, 0], [3, 2], [0, 2]] }
    boundary = [{ segment = [[0, 0], [3, 0]], temperature = 71 }]
    )";
  const auto refused = [](const char* words, const std::string& text, const Material& material = hexagonal_material()) {
    EXPECT_TRUE(fails_with(words, [&] { solved(text, 1e-1, material); })) << words;
  };
  refused("not isotropic about the axis: its viscosity", can, material_at(published("diamond"), 70));
  refused("not isotropic about the axis: its conductivity", can + "crystal = { angle = \"90 deg\", axis = \"Y\" }");
  refused(
      "the region 'region 1': it is not isotropic",
      can +
          R"(region = [{ polygon = [[0, 0], [1, 0], [0, 1]], thermal_conductivity = ["1 W/mK", "2 W/mK", "1 W/mK"] }])");
  refused("which the coefficients do not give", can, graphite);
  refused("r must not be negative", replace_all(can, "[0, 2]", "[-1, 2]"));
  refused("runs along the axis", replace_all(can, "[[0, 0], [3, 0]]", "[[0, 0], [0, 2]]"));
  refused("formula in t, r, z", can + "heat_source = \"1e9 * x\"");
}

TEST(Thin, AStripAndASkinNeedFewUnknowns) {
  // Across the sample nothing varies, so each is a one-dimensional device too.
  for (const char* source : {"1e12 * (x > 436) * (x < 438)", "1e14 * exp(-(1000 - x) / 0.02)"}) {
    const std::string common =
        fmt::format("temperature = 70\nheat_source = \"{}\"\naverage = [{{ region = \"crystal\", weight = \"{}\" }}]\n",
                    source, source);
    const Solution line = solved(common + R"(geometry = { unit = "um", interval = [0, 1000] }
      boundary = [{ point = 0, temperature = 70 }])",
                                 1e-8);
    const Solution plane =
        solved(common + R"(geometry = { unit = "um", polygon = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]] }
      boundary = [{ segment = [[0, 0], [0, 1000]], temperature = 70 }, { segment = [[0, 0], [1000, 0]], slip_length = "inf" },
                  { segment = [[0, 1000], [1000, 1000]], slip_length = "inf" }])",
               1e-4);
    EXPECT_NEAR((value(plane, "average_temperature") - 70) / (value(line, "average_temperature") - 70), 1, 1e-4)
        << source;
    EXPECT_LT(plane.unknowns, 40000) << source;
  }
}

TEST(Thin, RandomStacksOfFilmsAreMeshedExactlyAndCoarsely) {
  std::mt19937 random(11);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 30; ++trial) {
    const double angle = trial % 2 == 0 ? 0 : uniform(random), c = std::cos(angle), s = std::sin(angle);
    const auto box = [&](double left, double right, double bottom, double top) {
      const auto at = [&](double x, double y) { return fmt::format("[{}, {}]", c * x - s * y, s * x + c * y); };
      return fmt::format("[{}, {}, {}, {}]", at(left, bottom), at(right, bottom), at(right, top), at(left, top));
    };
    std::string regions;
    std::vector<double> areas;
    double height = 0;
    for (int film = 0; film <= trial % 4; ++film) {
      const double thickness = std::pow(10, -2 * uniform(random)), left = trial % 3 == 0 ? 150 * uniform(random) : 0;
      regions += fmt::format("[[region]]\nthermal_conductivity = \"1 W/mK\"\npolygon = {}\n",
                             box(left, 400, height, height + thickness));
      areas.push_back((400 - left) * thickness);
      height += thickness;
    }
    const Device device = parse_device(fmt::format("temperature = 70\ngeometry = {{ unit = \"m\", polygon = {} }}\n{}",
                                                   box(0, 400, -100, height), regions),
                                       nullptr);
    EXPECT_LT(device.mesh.cells.size(), 800) << trial;
    for (int region = 1; region < device.region_count(); ++region) {
      fem::SimplexMesh part = device.mesh;
      std::erase_if(part.cells, [&](const fem::Cell& cell) { return cell.region != region; });
      for (fem::Cell& cell : part.cells) cell.tags.fill(fem::interior);
      EXPECT_NEAR(area_of(part) / areas[region - 1], 1, 1e-9) << trial;
    }
  }
}

TEST(Thin, SlicesOfASolidFitTogether) {
  std::mt19937 random(2);
  std::uniform_int_distribution<int> eighths(0, 8);
  for (int trial = 0; trial < 12; ++trial) {
    fem::SimplexMesh mesh = cut_simplex(1 + trial % 3, 3);
    const double volume = area_of(mesh);
    std::vector<double> heights(mesh.vertices.size());
    for (double& height : heights) height = eighths(random) / 8.0;
    ASSERT_TRUE(slice(mesh, heights, {0.1, 0.25, 0.3, 0.75}, 10000));
    EXPECT_NEAR(area_of(mesh) / volume, 1, 1e-12);
    const std::size_t inherited = mesh.boundary().size();
    tag_boundary(mesh, {});  // a facet that its neighbour does not share would now be a wall
    EXPECT_EQ(mesh.boundary().size(), inherited) << trial;
  }
}

}  // namespace viscoheat::test
