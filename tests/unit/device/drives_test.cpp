// Pulses that are short, spots that are narrow, and edges that are sharp.
#include <random>

#include "core/constants.hpp"
#include "core/strings.hpp"
#include "device/solving.hpp"
#include "device/time_factors.hpp"
#include "fem/jumps.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

using Cases = std::vector<std::pair<std::string, double>>;

const double root_pi = std::sqrt(pi);

std::string rod(const std::string& wall, const std::string& initial = "70") {
  return fmt::format(R"(temperature = 70
    probes = [0]
    geometry = {{ unit = "um", interval = [0, 100] }}
    boundary = [{{ point = 0, {} }}]
    transient = {{ end = "4 ns", outputs = 3, initial_temperature = "{}" }})",
                     wall, initial);
}

std::string millimetre_square(const std::string& source, const std::string& top_wall) {
  return fmt::format(R"(temperature = 70
    heat_source = "{}"
    geometry = {{ unit = "um", polygon = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]] }}
    boundary = [{{ segment = [[0, 1000], [1000, 1000]], {} }}, {{ segment = [[0, 0], [1000, 0]], temperature = 70 }}])",
                     source, top_wall);
}

}  // namespace

TEST(Pulse, ItDeliversItsEnergyHoweverShortItIs) {
  for (const auto& [flux, energy] : Cases{{"1e9 * (t < 1e-11)", 1e-2},
                                          {"1e15 * (t > 2.0123e-9) * (t < 2.012301e-9)", 1},
                                          {"1e12 * exp(-((t - 1.02e-9) / 1e-15)^2)", 1e-3 * root_pi},
                                          {"1e9 * exp(-((t * 1e9 - 2.2) / 0.001)^2)", 1e-3 * root_pi},
                                          {"1e9 * (sin(2 * pi * 1e9 * t) > 0.999)", 4 * std::acos(0.999) / pi}})
    for (const char* name : {"stored_energy", "stored_energy_fourier"})
      EXPECT_NEAR(value(solved(rod("heat_flux = \"" + flux + '"'), 1e-4), name, 0, 2) / energy, 1, 1e-4) << flux;
}

TEST(Pulse, AFlashSpreadsAsFouriersPointSource) {
  const double effusion = graphite.conductivity(0, 0) * graphite.specific_heat;
  for (const char* wall :
       {"heat_flux = \"1e16 * (t > 1e-9) * (t < 1.0000001e-9)\"",
        "conductance = \"1 MW/m2K\", temperature = \"70 + 1e10 * (t > 1e-9) * (t < 1.0000001e-9)\""}) {
    // The bath takes a little back: h √(t / κC) is 0.2%.
    const Solution s = solved(rod(wall), 1e-4);
    EXPECT_NEAR((value(s, "probe_temperature_fourier", 0, 2) - 70) * std::sqrt(pi * effusion * 3e-9), 1,
                wall[0] == 'h' ? 1e-4 : 4e-3);
  }
}

TEST(Pulse, EachOfALongTrainIsFound) {
  std::string flux = "0";
  for (int n = 1; n <= 60; ++n) flux += fmt::format("+ 1e16 * (t > {0}.1e-11) * (t < {0}.10001e-11)", 6 * n);
  EXPECT_NEAR(value(solved(rod("heat_flux = \"" + flux + '"'), 1e-2), "stored_energy", 0, 2), 60, 0.3);
}

// Each edge starts the rise 2 q √(t / π κ C) of a half space.
TEST(Pulse, ASquareWaveActsOnlyAfterEachEdge) {
  const double rise = 2e10 / std::sqrt(pi * graphite.conductivity(0, 0) * graphite.specific_heat);
  for (const char* flux :
       {"1e10 * (sin(pi * t / 1e-9) <= 0)", "1e10 * (t >= 1e-9 && t < 2e-9 || t >= 3e-9 && t < 4e-9)"}) {
    const Solution s =
        solved(replace_all(rod(fmt::format("heat_flux = \"{}\"", flux)), "outputs = 3", "outputs = 5"), 1e-4);
    for (int step = 1; step <= 4; ++step) {
      double expected = 70;
      for (int edge = 1; edge < step; ++edge)
        expected += (edge % 2 == 1 ? rise : -rise) * std::sqrt((step - edge) * 1e-9);
      EXPECT_NEAR(value(s, "probe_temperature_fourier", 0, step), expected, 1e-4 * rise * std::sqrt(1e-9))
          << flux << step;
    }
  }
}

TEST(Pulse, AWallThatIsSwitchedAtAnOutputHasPassedNoHeatYet) {
  const Solution s = solved(rod("temperature = \"70 + 10 * (t >= 2e-9)\""), 1e-3);
  EXPECT_EQ(value(s, "probe_temperature", 0, 1), 70);
  EXPECT_EQ(value(s, "heat_delivered", 0, 1), 0);
  EXPECT_NEAR(value(s, "probe_temperature", 0, 2), 80, 1e-9);
}

TEST(TimeFactors, TheyLeaveAFormulaItsValue) {
  for (const char* text :
       {"2e-1*x*t - t/x/2 + 1.e+1", "-x^2*t", "-(x+t)^2", "2^-t*x", "x/-t*3", "x*-t^2+1", "x- -t", "(x+t)*(x-t)/(t+x)",
        "3*exp(-x^2-(t-1)^2/4)", "exp(2000*x-2000*t)", "exp(x*t)^2", "x*(t<1 && x>0.5 && t>x-1)", "t<1 || x<1 && t>2",
        "t<1 ? x : x*t+1", "x+1<t*2", "max(x,t)*t", "sqrt(t)*tan(x)", "+x*(t!=1)"}) {
    const Formula whole(text, {"t", "x"});
    const Expression expression(text, Dimension::none, 1, "it");
    for (const double t : {0.7, 1.3})
      for (const double x : {0.4, 0.71})
        EXPECT_NEAR(expression({x, 0, 0}, t), whole({t, x}), 1e-12 * (1 + std::abs(whole({t, x})))) << text;
  }
}

TEST(TimeFactors, NoPulseIsLeftWithTheShape) {
  for (const char* text : {"exp(-x^2) * ((t < 1) + (t > 2))", "x * (t < 1) - x * (t > 2) / 2", "1e9 * (x < 1 && t < 1)",
                           "exp(-x^2 - (t - 1)^2) + exp(-x^2 - (t - 2)^2)"})
    for (const TimedTerm& term : timed_terms(text)) EXPECT_FALSE(Formula(term.rest, {"t", "x"}).uses(0)) << text;
}

TEST(Pulse, OneThatNeverComesDrawsAWarning) {
  EXPECT_THAT(warnings_of(rod("heat_flux = \"1e9 * (t > 1)\"")),
              testing::HasSubstr("heat_flux on line 4 has a t, but"));
}

TEST(Spot, ASourceGivesItsPowerHoweverNarrowItIs) {
  for (const auto& [source, power] : Cases{{"1e12 * ((x - 437)^2 + (y - 611)^2 < 1)", pi},
                                           {"1e6 + 1e14 * exp(-((x - 437)^2 + (y - 611)^2) / 0.1^2)", 1 + pi},
                                           {"1e12 * (x > 436) * (x < 438) * (y > 20) * (y < 23)", 6},
                                           {"1e10 * (y > 999.9)", 1}})
    EXPECT_NEAR(value(solved(millimetre_square(source, "name = \"top\""), 1e-3), "source_power") / power, 1, 1e-3)
        << source;
}

TEST(Spot, SoDoesAWall) {
  for (const auto& [wall, current] : Cases{{"heat_flux = \"1e6 * (abs(x - 437) < 0.5)\"", 1},
                                           {"heat_flux = \"1e3 + 1e6 * exp(-(x - 437)^2)\"", 1 + root_pi},
                                           {"temperature = 71, conductance = \"1e3 * (x > 436) * (x < 438)\"", 2e-3}})
    EXPECT_NEAR(value(solved(millimetre_square("0", wall), 1e-3), "heat_current") / current, 1, 1e-3) << wall;
}

TEST(Spot, AnInitialTemperatureKeepsItsEnergy) {
  for (const auto& [initial, integral] : Cases{{"70 + 10 * (x > 43) * (x < 43.01)", 0.1},
                                               {"70 + 10 * exp(-((x - 43) / 0.01)^2)", 0.1 * root_pi},
                                               {"70 + (x < 33)", 33}}) {
    const Solution s = solved(rod("name = \"end\"", initial), 1e-5);
    for (const int step : {0, 2})
      EXPECT_NEAR(value(s, "stored_energy", 0, step) / (graphite.specific_heat * 1e-6 * integral), 1, 1e-5) << initial;
  }
}

TEST(Spot, RoundingOnAWallIsNotTakenForOne) {
  const auto unknowns = [](const char* wall) { return solved(millimetre_square("1e9 W/m3", wall), 1e-3).unknowns; };
  EXPECT_EQ(unknowns("heat_flux = \"1e9 * cos(x / 100) * sin(pi * y / 1000)\""), unknowns("heat_flux = 0"));
}

// The share of a simplex in which a linear function is positive is a divided difference of max(a, 0)^d.
TEST(Jumps, AFlatOneIsIntegratedExactly) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 60; ++trial) {
    const int dimension = 1 + trial % 3;
    const Eigen::Vector4d corners = Eigen::Vector4d::NullaryExpr([&] { return uniform(random); });
    double expected = 0;
    for (int k = 0; k <= dimension; ++k) {
      double term = std::pow(std::max(corners[k], 0.0), dimension);
      for (int j = 0; j <= dimension; ++j) term /= j == k ? 1 : corners[k] - corners[j];
      expected += term;
    }
    const auto inside = [&](const fem::Barycentric& point) { return corners.dot(point) > 0 ? 1.0 : 0.0; };
    const fem::Quadrature rule = split_at_jumps(fem::gauss_rule(dimension, 2), dimension, trial % 4, inside);
    double share = 0;
    for (std::size_t n = 0; n < rule.points.size(); ++n)
      share += std::tgamma(dimension + 1) * rule.weights[n] * inside(rule.points[n]);
    EXPECT_NEAR(share, expected, 1e-7) << trial;
  }
}

}  // namespace viscoheat::test
