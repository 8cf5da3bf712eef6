// Kinetic walls and black contacts, and lists of output times.
#include "comparison/simpler_laws.hpp"
#include "core/constants.hpp"
#include "core/strings.hpp"
#include "device/solving.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

const double graphites_conductance = 2 / pi * graphite.conductivity_ballistic(0, 0);

/// An endless strip of 3 µm, turned with its crystal or alone.
std::string strip(double angle, double crystals_angle) {
  const auto point = [&](double x, double y) {
    return fmt::format("[{}, {}]", x * std::cos(angle) - y * std::sin(angle),
                       x * std::sin(angle) + y * std::cos(angle));
  };
  return fmt::format(R"(temperature = 70
    walls = "kinetic"
    crystal.angle = "{4} rad"
    geometry = {{ unit = "um", polygon = [{0}, {1}, {2}, {3}] }}
    boundary = [{{ segment = [{0}, {3}], periodic = "end", temperature_drop = 1 }}, {{ name = "end", segment = [{1}, {2}] }}])",
                     point(0, 0), point(2, 0), point(2, 3), point(0, 3), crystals_angle);
}

std::string film(const std::string& more, const std::string& hot = "") {
  return fmt::format(R"(temperature = 70
    geometry = {{ unit = "um", interval = [0, 4] }}
    boundary = [{{ point = 0, temperature = 71 {} }}, {{ point = 4, temperature = 70 }}]
    {})",
                     hot, more);
}

double resistance_of(const std::string& text, const char* current = "heat_current") {
  return 1 / value(solved(text, 1e-8), current);
}

}  // namespace

TEST(KineticWalls, AStripConductsAsTheClosedFormWhicheverWayItsWallsFace) {
  const auto closed_form = [](double angle) {
    const Matrix3 axes = Eigen::AngleAxisd(-angle, Vector3::UnitZ()).toRotationMatrix();
    return SimplerLaw{HeatLaw::kinetic, graphite, axes, {}}.ribbon(3e-6).conductivity * 3 / 2;
  };
  EXPECT_NEAR(value(solved(strip(0, 0), 1e-8), "heat_current") / closed_form(0), 1, 1e-7);
  EXPECT_NEAR(value(solved(strip(0.7, 0.7), 1e-8), "heat_current") / closed_form(0), 1, 1e-7);
  EXPECT_NEAR(value(solved(strip(0.7, 0), 1e-8), "heat_current") / closed_form(0.7), 1, 1e-7);
}

TEST(KineticWalls, APublishedTableGetsTheSlipOfModesThatFlyEvenly) {
  const Material diamond = material_at(published("diamond"), 300);
  const WallImpact planar = WallImpacts(graphite, Matrix3::Identity()).on(Vector3::UnitY()),
                   cubic = WallImpacts(diamond, Matrix3::Identity()).on(Vector3::UnitZ());
  EXPECT_NEAR(planar.conductance / graphites_conductance, 1, 1e-12);
  EXPECT_NEAR(planar.friction(0, 0) / graphite.viscosity_ballistic(0, 1, 0, 1), 16 / (3 * pi), 1e-12);
  EXPECT_NEAR(cubic.conductance / diamond.conductivity_ballistic(0, 0), 0.75, 1e-12);
  EXPECT_NEAR(cubic.friction(0, 0) / diamond.viscosity_ballistic(0, 1, 0, 1), 15. / 8, 1e-12);
}

TEST(KineticWalls, EachBlackContactAddsHalfTheBallisticResistanceUnlessAnEntrySaysOtherwise) {
  const std::string diffusive = "conductivity = \"diffusive\"", kinetic = "walls = \"kinetic\"";
  const double plain = resistance_of(film(diffusive)), half = 0.5 / graphites_conductance;
  EXPECT_NEAR(resistance_of(film(diffusive, ", conductance = \"Black\"")) - plain, half, 1e-6 * half);
  EXPECT_NEAR(resistance_of(film(kinetic)) - plain, 2 * half, 1e-6 * half);
  EXPECT_NEAR(resistance_of(film(kinetic, ", conductance = \"inf\"")) - plain, half, 1e-6 * half);
  EXPECT_NEAR(resistance_of(film(kinetic, ", conductance = \"1 GW/m2K\"")) - plain, half + 1e-9, 1e-6 * half);
  EXPECT_NEAR(resistance_of(film(kinetic), "heat_current_fourier"), 4e-6 / graphite.conductivity(0, 0), 1e-6 * half);

  // A conductor's own contact stays perfect, and its border with the crystal is black.
  const std::string metal = "\nregion = [{ name = \"a\", interval = [0, 1], thermal_conductivity = \"300 W/mK\" }]\n",
                    border = "interface = [{ between = [\"a\", \"crystal\"], conductance = \"WORD\" }]";
  const double covered = resistance_of(film(diffusive + metal));
  EXPECT_NEAR(resistance_of(film(kinetic + metal)) - covered, 2 * half, 1e-6 * half);
  EXPECT_NEAR(resistance_of(film(kinetic + metal + replace_all(border, "WORD", "inf"))) - covered, half, 1e-6 * half);
  EXPECT_NEAR(resistance_of(film(diffusive + metal + replace_all(border, "WORD", "black"))) - covered, half,
              1e-6 * half);
  EXPECT_TRUE(fails_with("touches none", [&] { resistance_of(film(metal, ", conductance = \"black\"")); }));
  EXPECT_THAT(warnings_of(film(kinetic + "\nconductivity = \"total\"")), testing::HasSubstr("go with the diffusive"));
}

TEST(KineticWalls, TheDriftSlipsAlongABorderInPerfectContact) {
  // A conductor takes the place of one wall, and a mirror that of the other. No wall is left for L_S.
  const std::string text = R"(temperature = 70
    walls = "kinetic"
    geometry = { unit = "um", polygon = [[0, -1], [2, -1], [2, 1.5], [0, 1.5]] }
    region = [{ name = "a", polygon = [[0, -1], [2, -1], [2, 0], [0, 0]], thermal_conductivity = "0.15 W/mK" }]
    interface = [{ between = ["a", "crystal"], conductance = "inf" }]
    boundary = [{ segment = [[0, -1], [0, 1.5]], periodic = "end", temperature_drop = 1 },
                { name = "end", segment = [[2, -1], [2, 1.5]] }, { segment = [[0, 1.5], [2, 1.5]], slip_length = "inf" }])";
  const Medium m = medium_of(graphite, std::nullopt).restricted(2);
  const double drifting = m.drift_conductivity(2)(0, 0), layer = std::sqrt(m.viscosity(0, 1, 0, 1) / m.friction(0, 0)),
               slip = m.viscosity(0, 1, 0, 1) / (16 / (3 * pi) * graphite.viscosity_ballistic(0, 1, 0, 1)),
               x = 1.5e-6 / layer;
  EXPECT_NEAR(value(solved(text, 1e-8), "heat_current") * 2 / 1.5 - 0.1,
              m.conductivity(0, 0) - drifting * std::tanh(x) / x / (1 + slip / layer * std::tanh(x)), 1e-3);
}

TEST(KineticWalls, SlowHeatingAndALongTransientGiveTheSteadyCurrent) {
  const std::string kinetic = "walls = \"kinetic\"\n";
  const double steady = 1 / resistance_of(film(kinetic));
  EXPECT_NEAR(
      value(solved(film(kinetic + "frequency.frequencies = \"1 kHz\""), 1e-6), "heat_current_amplitude") / steady, 1,
      1e-5);
  EXPECT_NEAR(value(solved(film(kinetic + "transient.outputs = \"1 us\""), 1e-6), "heat_current") / steady, 1, 1e-5);
}

TEST(KineticWalls, AnAxisymmetricWireConductsAsItsCrossSectionSays) {
  Material material = hexagonal_material();
  material.conductivity_ballistic = Vector3(4e8, 4e8, 2e8).asDiagonal();
  material.viscosity = symmetric_in_derivatives(material.viscosity);
  material.viscosity_ballistic.pairs = 1e6 * material.viscosity.pairs;
  const Solution solution = solved(R"(temperature = 70
    walls = "kinetic"
    geometry = { unit = "um", axisymmetric = true, polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] }
    boundary = [{ segment = [[0, 0], [1, 0]], periodic = "end", temperature_drop = 1 }, { name = "end", segment = [[0, 1], [1, 1]] }])",
                                   1e-7, material);
  const Matrix3 along_z{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};
  EXPECT_NEAR(value(solution, "heat_current") / (pi * 1e-6) /
                  SimplerLaw({HeatLaw::kinetic, material, along_z, {}}).wire({2e-6, {}}),
              1, 2e-3);
}

TEST(OutputTimes, EachOfALogarithmicListIsAsAccurateAsTheLast) {
  const Solution solution = solved(R"(temperature = 300
    probes = [0]
    geometry = { unit = "mm", interval = [0, 5] }
    region = [{ interval = [0, 5], thermal_conductivity = "100 W/mK", specific_heat = "2 MJ/m3K" }]
    boundary = [{ point = 0, heat_flux = "1 MW/m2" }]
    transient.outputs = "1ps:1ms:28log")",
                                   1e-4);
  ASSERT_EQ(solution.steps.size(), 28);
  for (long n = 0; n < 28; ++n)
    EXPECT_NEAR((value(solution, "probe_temperature", 0, n) - 300) / (2e6 * std::sqrt(solution.steps[n] / (pi * 2e8))),
                1, 2e-3)
        << n;
}

TEST(OutputTimes, AListMayHoldTheStartButMustNotPassTheEnd) {
  const auto times = [](const std::string& keys) {
    return parse_device(film("transient = { " + keys + " }"), nullptr).transient.value().times;
  };
  EXPECT_THAT(times("outputs = [\"3 s\", \"0 s\", \"1s:3s:2s\"]"), testing::ElementsAre(0, 1, 3));
  EXPECT_THAT(times("end = \"4 s\", outputs = 3"), testing::ElementsAre(0, 2, 4));
  EXPECT_TRUE(fails_with("after the end", [&] { times("end = \"1 s\", outputs = \"2 s\""); }));
  EXPECT_TRUE(fails_with("negative", [&] { times("outputs = \"-1s,2s\""); }));
}

}  // namespace viscoheat::test
