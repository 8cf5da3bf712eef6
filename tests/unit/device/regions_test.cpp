// Several materials: closed forms, equivalences, conservation, and refusals.
#include "core/constants.hpp"
#include "core/strings.hpp"
#include "device/solving.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

/// A pad and a buried crystal, with every kind of contact. `run` is added at the top.
std::string layered_plate(const std::string& run, const std::string& geometry = "") {
  return run + R"toml(
    temperature = 70
    heat_source = "1e13 W/m3"
    geometry = { )toml" +
         geometry + R"toml( unit = "um", polygon = [[0, 0], [8, 0], [8, 5], [3, 5], [3, 5.1], [0, 5.1]] }
    region = [{ name = "pad", polygon = [[0, 5], [3, 5], [3, 5.1], [0, 5.1]], thermal_conductivity = "150 W/(m K)", specific_heat = "2 MJ/(m3 K)", heat_source = "1e15 W/m3" },
              { name = "foot", polygon = [[0, 0], [4, 0], [4, 2], [0, 2]], thermal_conductivity = ["900 W/mK", "900 W/mK", "300 W/mK"], specific_heat = "1 J/cm3K" }]
    interface = [{ between = ["crystal", "pad"], conductance = "1e8 * (1 + 1 / 2)" }]
    boundary = [{ segment = [[0, 5.1], [3, 5.1]], heat_flux = "1 GW/m2" }, { segment = [[1, 0], [4, 0]], temperature = 71 },
                { segment = [[8, 0], [8, 5]], conductance = "2 GW/m2K" }])toml";
}

}  // namespace

// With Q fixed, the drift in a crystal of half-width l is u_∞ (1 − cosh βx / cosh βl), and κ T′ = G u − Q.
TEST(Regions, AStackOfCrystalInterfaceAndConductorAddsItsResistances) {
  const Solution s = solved(R"toml(temperature = 70
    probes = [3.999999, 4.000001, 2]
    geometry = { unit = "um", interval = [0, 4.5] }
    region = [{ name = "metal", interval = [4, 4.5], thermal_conductivity = "150 W/(m K)" }]
    interface = [{ between = ["metal", "crystal"], conductance = "300 MW/(m2 K)" }]
    boundary = [{ point = 0, temperature = 71 }, { point = 4.5, temperature = 70 }])toml",
                            1e-9);
  const Medium m = medium_of(graphite, std::nullopt);
  const double kappa = m.conductivity(0, 0), g = m.coupling(0, 0), resisting = m.friction(0, 0) + g * g / (70 * kappa);
  const double beta = std::sqrt(resisting / m.viscosity(0, 0, 0, 0)), drift_per_flux = g / (70 * kappa * resisting);
  const double of_crystal = 4e-6 / kappa * (1 - g * drift_per_flux * (1 - std::tanh(2e-6 * beta) / (2e-6 * beta)));
  const double of_rest = 1 / 3e8 + 0.5e-6 / 150, flux = 1 / (of_crystal + of_rest);
  EXPECT_NEAR(value(s, "heat_current") / flux, 1, 1e-8);
  EXPECT_NEAR(value(s, "heat_current_fourier") * (4e-6 / kappa + of_rest), 1, 1e-8);
  EXPECT_NEAR((value(s, "probe_temperature", 0) - value(s, "probe_temperature", 1)) * 3e8 / flux, 1, 1e-5);
  EXPECT_NEAR(value(s, "probe_drift_velocity", 2) / (flux * drift_per_flux * (1 - 1 / std::cosh(2e-6 * beta))), 1,
              1e-6);
  EXPECT_EQ(value(s, "probe_drift_velocity", 1), 0);
  for (const long probe : {0, 1, 2}) EXPECT_NEAR(value(s, "probe_heat_flux", probe) / flux, 1, 1e-5);
}

TEST(Regions, TwoOfOneConductorInPerfectContactEqualOne) {
  const auto of = [](const std::vector<std::string>& polygons) {
    std::string text = R"toml(temperature = 70
      probes = [[5, 1]]
      geometry = { unit = "um", polygon = [[0, 0], [8, 0], [8, 5], [0, 5]], holes = [[[3, 2], [5, 2], [4, 3]]] }
      boundary = [{ segment = [[0, 0], [0, 2]], temperature = 71 }, { segment = [[8, 1], [8, 5]], temperature = 70 }])toml";
    for (const std::string& polygon : polygons)
      text += "\n[[region]]\nthermal_conductivity = \"50 W/mK\"\npolygon = " + polygon;
    return solved(text, 1e-6);
  };
  // The border starts where a contact ends, and crosses the hole.
  const Solution one = of({"[[0, 0], [8, 0], [8, 5], [0, 5]]"}),
                 two = of({"[[0, 0], [8, 0], [8, 3], [0, 2]]", "[[0, 2], [8, 3], [8, 5], [0, 5]]"});
  EXPECT_NEAR(value(two, "heat_current") / value(one, "heat_current"), 1, 1e-6);
  EXPECT_NEAR(value(two, "probe_temperature"), value(one, "probe_temperature"), 1e-5);
  EXPECT_NEAR(value(two, "heat_current") / value(two, "heat_current_fourier"), 1, 1e-10);
  EXPECT_EQ(two.unknowns, two.nodes.cols());  // none for a drift
}

TEST(Regions, AnotherCrystalHasItsOwnGrainsAndOrientation) {
  const std::string device = R"toml(temperature = 70
    geometry = { unit = "um", polygon = [[0, 0], [7, 0], [7, 3], [0, 4]] }
    boundary = [{ segment = [[0, 0], [0, 4]], temperature = 71 }, { segment = [[7, 0], [7, 3]], temperature = 70 }]
    )toml",
                    own = "grain_size = \"3 um\"\ncrystal = { angle = \"30 deg\" }\n";
  const Solution region =
      solved(device + "[[region]]\npublished = \"Diamond\"\npolygon = [[0, 0], [7, 0], [7, 3], [0, 4]]\n" + own, 1e-5);
  const Solution input = solved(device + own, 1e-5, material_at(published("diamond"), 70));
  EXPECT_NEAR(value(region, "heat_current") / value(input, "heat_current"), 1, 1e-9);
}

TEST(Regions, AHeatedWireWarmsByItsInterfaceAndALogarithm) {
  const Solution s = solved(R"toml(temperature = 70
    geometry = { unit = "um", circles = [{ centre = [0, 0], radius = 5 }] }
    region = [{ name = "wire", circle = { centre = [0, 0], radius = 1 }, thermal_conductivity = "100 W/mK", heat_source = "1e14 W/m3" }]
    interface = [{ between = ["wire", "crystal"], conductance = "100 MW/m2K" }]
    average = [{ region = "wire" }]
    boundary = [{ circle = 1, temperature = 70 }])toml",
                            1e-6);
  const double rise = 100 / (8 * 100.) + 1e8 / (2 * 1e8) + 100 * std::log(5) / (2 * graphite.conductivity(0, 0));
  EXPECT_NEAR((value(s, "average_temperature_fourier") - 70) / rise, 1, 1e-6);
}

TEST(Regions, APeriodicStackIsItsLayersInSeries) {
  const Solution s = solved(R"toml(temperature = 70
    geometry = { unit = "um", polygon = [[0, 0], [6, 0], [6, 2], [0, 2]] }
    region = [{ name = "a", polygon = [[2, 0], [3, 0], [3, 1], [2, 1]], thermal_conductivity = "100 W/mK" },
              { name = "b", polygon = [[0, 1], [6, 1], [6, 2], [0, 2]], thermal_conductivity = "300 W/mK" }]
    interface = [{ between = ["a", "b"], conductance = 0 }, { between = ["crystal", "b"], conductance = 0 }]
    boundary = [{ segment = [[0, 0], [0, 2]], periodic = "end", temperature_drop = 1 }, { name = "end", segment = [[6, 0], [6, 2]] },
                { segment = [[1, 0], [1.5, 0]], conductance = "1 W/m2K" }, { segment = [[1, 2], [1.5, 2]], conductance = "1 W/m2K" }])toml",
                            1e-3);
  EXPECT_NEAR(value(s, "heat_current_fourier") / (300. / 6 + 1 / (5 / graphite.conductivity(0, 0) + 1. / 100)), 1,
              1e-6);
}

TEST(Regions, EnergyBalancesInEveryKindOfRun) {
  for (const std::string geometry : {"", "axisymmetric = true,"}) {
    const Material material = geometry.empty() ? graphite : hexagonal_material();
    const double power = geometry.empty() ? 1e13 * 40.3e-12 + 1e15 * 0.3e-12 : pi * (1e13 * 320.9e-18 + 1e15 * 0.9e-18);
    const Solution steady = solved(layered_plate("", geometry), 1e-2, material);
    EXPECT_NEAR(value(steady, "source_power") / power, 1, 1e-10);
    const Solution pulsed =
        solved(layered_plate("transient = { end = \"1 ns\", outputs = 3 }", geometry), 3e-2, material);
    // A periodic run stores iω ∫ C θ, which the averages over the regions give.
    const Solution periodic = solved(layered_plate(R"(frequency = { frequencies = "50MHz" }
      average = [{ region = "crystal" }, { region = "pad" }, { region = "foot" }])",
                                                   geometry),
                                     1e-2, material);
    const Vector3 volumes = geometry.empty() ? Vector3(32e-12, 0.3e-12, 8e-12) : pi * Vector3(288e-18, 0.9e-18, 32e-18);
    const Vector3 capacities = volumes.cwiseProduct(Vector3(material.specific_heat, 2e6, 1e6));
    for (const std::string law : {"", "_fourier"}) {
      EXPECT_NEAR(steady["heat_current" + law].values.sum() / power, -1, 1e-8);
      EXPECT_NEAR((pulsed["heat_delivered" + law].values.col(2).sum() + power * 1e-9) /
                      pulsed["stored_energy" + law].values(0, 2),
                  1, 1e-8);
      std::complex<double> gain = power, stored = 0;
      for (long n = 0; n < 3; ++n) {
        gain += phasor(periodic, "heat_current" + law, n);
        stored += capacities[n] * phasor(periodic, "average_temperature" + law, n);
      }
      EXPECT_LT(std::abs(gain / (std::complex(0.0, 2 * pi * 5e7) * stored) - 1.0), 1e-8) << geometry << law;
    }
  }
}

TEST(Regions, FaultsAreNamed) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"[4, 2], [0, 2]]", "[2, 5.05], [0, 5.05]]", "'pad' and the region 'foot' overlap"},
      {"[[0, 0], [4, 0], [4, 2], [0, 2]]", "[[0, 5], [3, 5], [3, 5.1], [0, 5.1]]", "overlap"},
      {"[4, 2], [0, 2]]", "[9, 2], [0, 2]]", "'foot' reaches outside the device"},
      {"[\"crystal\", \"pad\"]", "[\"foot\", \"pad\"]", "'foot' and 'pad' do not touch"},
      {"[\"crystal\", \"pad\"]", "[\"crystal\", \"pda\"]", "no region 'pda'; the device has: crystal, pad, foot"},
      {"heat_source = \"1e13 W/m3\"", "average = [{ boundary = \"top\" }]", "no boundary 'top'"},
      {"heat_source = \"1e13 W/m3\"", "average = [{ region = \"pad\", weight = \"x > 5\" }]", "adds up to zero"},
      {"name = \"foot\"", "name = \"crystal\"", "name of the input's crystal"},
      {"name = \"foot\"", "name = \"pad\"", "have the name 'pad'"},
      {"name = \"foot\"", "name = \"foot\", published = \"diamond\"", "exactly one of thermal_conductivity"},
      {"1e8 * (1 + 1 / 2)", "1e8 * (1 - x)", "is negative"},
      {"\"1e8 * (1 + 1 / 2)\"", "0", "a separate part of the device has no fixed temperature"},
      {"\"150 W/(m K)\"", "150", "has no unit"}};
  for (const auto& c : cases)
    EXPECT_TRUE(fails_with(c[2], [&] { solved(replace_all(layered_plate(""), c[0], c[1]), 1e-1); })) << c[2];
  EXPECT_TRUE(fails_with("'b' overlap, near 1", [] {
    solved(R"(temperature = 70
      geometry = { unit = "um", interval = [0, 3] }
      region = [{ interval = [0, 2], published = "silicon" }, { name = "b", interval = [1, 3], published = "diamond" }])",
           1e-1);
  }));
}

}  // namespace viscoheat::test
