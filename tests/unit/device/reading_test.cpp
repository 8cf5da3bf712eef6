// What users write in a device file or after --set, and what they are told about it.
#include "core/strings.hpp"
#include "device/solving.hpp"
#include "solution/frame.hpp"
#include "solution/stream_function.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string slab(double thickness, const std::string& more = "") {
  return fmt::format(R"(temperature = 70
    geometry = {{ unit = "um", interval = [0, {0}] }}
    boundary = [{{ name = "hot end", point = 0, temperature = 71 }}, {{ point = {0}, temperature = 70 }}]
    {1})",
                     thickness, more);
}

Device with_settings(const std::vector<std::string>& settings) {
  std::vector<Override> overrides(settings.size());
  std::transform(settings.begin(), settings.end(), overrides.begin(), parse_override);
  return parse_device(slab(5), nullptr, nullptr, overrides);
}

}  // namespace

TEST(Reading, KeywordsMayBeInAnyCase) {
  const Device device = parse_device(R"(Temperature = 70
    CONDUCTIVITY = "Diffusive"
    [Geometry]
    Unit = "um"
    Interval = [0, 1]
    [Crystal]
    Angle = "90 deg"
    Axis = "Y"
    [[Boundary]]
    Name = "Left"
    Point = 0
    Slip_Length = "INF")",
                                     nullptr);
  EXPECT_EQ(device.conduction, Conduction::diffusive);
  EXPECT_EQ(device.boundaries.at(0).name, "Left");
  EXPECT_EQ(device.boundaries.at(0).slip_length, INFINITY);
  EXPECT_NEAR(device.rotation(0, 2), 1, 1e-15);
  EXPECT_TRUE(fails_with("comes twice", [] { parse_device(slab(1, "Temperature = 80"), nullptr); }));
  EXPECT_TRUE(fails_with("line 4: unknown key 'grainsize'", [] { parse_device(slab(1, "GrainSize = 1"), nullptr); }));
}

TEST(Reading, SetReplacesOrAddsAValueAnywhere) {
  const Device device =
      with_settings({"temperature=80", "grain_size = 5 µm", "boundary.hot end.temperature=85K",
                     "Boundary.2.conductance=1e9*(x>=2)", "frequency.frequencies=1MHz,2MHz", "probes=[1, 2]"});
  EXPECT_EQ(device.temperature, 80);
  EXPECT_DOUBLE_EQ(device.grain_size.value(), 5e-6);
  EXPECT_EQ(device.boundaries[0].temperature.value()({0, 0, 0}, 0), 85);
  EXPECT_EQ(device.boundaries[1].conductance.value()({3e-6, 0, 0}, 0), 1e9);
  EXPECT_EQ(device.frequencies, (std::vector{1e6, 2e6}));
  EXPECT_EQ(device.probes.size(), 2);
  for (const auto& c :
       std::vector<std::array<std::string, 2>>{{"grainsize=1um", "--set: unknown key 'grainsize'"},
                                               {"grain_size=1", "--set: grain_size: '1' has no unit"},
                                               {"boundary.hot.temperature=1", "no boundary 'hot', but hot end, 2"},
                                               {"boundary.temperature=1", "say which boundary"},
                                               {"region.gold.polygon=1", "has no 'region'"},
                                               {"temperature.low=1", "is a value"},
                                               {"temperature", "is not KEY=VALUE"}})
    EXPECT_TRUE(fails_with(c[1], [&] { with_settings({c[0]}); })) << c[0];
}

TEST(Reading, SetFindsANameWhateverItHolds) {
  for (const std::string name : {"In0.53Ga0.47As", "x=0", "2.5", "hot end.temperature", "a, b"})
    for (const std::string& spelt : {name, '"' + name + '"'}) {
      const Device device =
          with_settings({"boundary.2.name='" + name + "'", "boundary." + spelt + ".temperature=85.5"});
      EXPECT_EQ(device.boundaries[0].temperature.value()({0, 0, 0}, 0), 71) << spelt;
      EXPECT_EQ(device.boundaries[1].temperature.value()({0, 0, 0}, 0), 85.5) << spelt;
    }
  EXPECT_TRUE(fails_with("no boundary 'In0.5As'", [] { with_settings({"boundary.In0.5As.temperature=85.5"}); }));
}

TEST(Reading, OnlyTheDotsOfAKeyAreLimited) {
  std::string sum = "0", key = "a";
  for (int n = 0; n < 110; ++n) {
    sum += "+0.5";
    key += ".a";
  }
  const std::string comment = "# it's " + std::string(110, '.') + "\n";
  for (const std::string quote : {"\"", "'", "\"\"\"", "'''"}) {
    const std::string text = slab(1, fmt::format("{0}heat_source = {1}{2}{1}\n", comment, quote, sum));
    EXPECT_EQ(parse_device(text, nullptr).heat_source.value()({0, 0, 0}, 0), 55) << quote;
    EXPECT_TRUE(
        fails_with("line 6: a key has more than 100 dots", [&] { parse_device(text + key + " = 1", nullptr); }));
  }
}

TEST(Warning, AChainedComparisonIsRefusedAndAMissingCoordinateNamed) {
  EXPECT_TRUE(fails_with("&&", [] { solved(slab(10, "heat_source = \"1e12*(2<x<4)\""), 1e-2); }));
  EXPECT_NEAR(value(solved(slab(10, "heat_source = \"1e12*(2<x && x<4)\""), 1e-4), "source_power"), 2e6, 1e-3);
  EXPECT_THAT(warnings_of(slab(10, "heat_source = \"1e12*exp(-y)\"")),
              HasSubstr("line 4 has y, but this device has only x"));
}

TEST(Warning, AFluxPastTheBallisticLimit) {
  EXPECT_THAT(warnings_of(slab(3)), HasSubstr("past the ballistic limit"));
  EXPECT_THAT(warnings_of(slab(8, "conductivity = \"diffusive\"")),
              AllOf(HasSubstr("bte-solve"), Not(HasSubstr("ballistic"))));
  EXPECT_EQ(warnings_of(slab(3000, "conductivity = \"diffusive\"")), "");
  // In a neck, far from the contacts; but not at the corners of a large device, where the flux is infinite too.
  const std::string neck = R"(temperature = 70
    geometry = { unit = "um", polygon = [[0, 0], [19, 0], [20, 17], [21, 0], [40, 0], [40, 40], [21, 40], [20, 23], [19, 40], [0, 40]] }
    boundary = [{ segment = [[0, 0], [0, 40]], temperature = 71 }, { segment = [[40, 0], [40, 40]], temperature = 70 }])";
  EXPECT_THAT(warnings_of(replace_all(neck, "\"um\"", "\"0.3 um\"")), HasSubstr("ballistic limit"));
  EXPECT_THAT(warnings_of(replace_all(neck, "\"um\"", "\"100 um\"")), Not(HasSubstr("ballistic limit")));
  for (const char* run : {"frequency = { frequencies = \"1MHz\" }", "transient = { end = \"1 ns\", outputs = 3 }"})
    EXPECT_THAT(warnings_of(slab(3, run)), HasSubstr("ballistic limit")) << run;
}

TEST(Warning, TheDriftCountedTwiceUnlessTheUserHasChosen) {
  EXPECT_THAT(warnings_of(slab(100)), HasSubstr("conducts 75% more than κ. Write conductivity = \"diffusive\""));
  EXPECT_THAT(warnings_of(slab(100, "conductivity = \"total\"")), Not(HasSubstr("twice")));
  EXPECT_EQ(warnings_of(replace_all(replace_all(slab(1000), "70", "300"), "71", "301"),
                        material_at(published("silicon"), 300)),
            "");
}

TEST(Warning, ATableTakenAsCubicOnlyWhenItsZIsUsed) {
  Material guessed = material_at(published("diamond"), 70);
  const std::string turned = slab(1e5, "crystal = { angle = \"10 deg\", axis = \"y\" }");
  EXPECT_THAT(warnings_of(turned, guessed), Not(HasSubstr("cubic")));
  guessed.taken_as_cubic = true;
  EXPECT_THAT(warnings_of(turned, guessed), HasSubstr("taken as cubic"));
  EXPECT_THAT(warnings_of(replace_all(turned, "\"y\"", "\"z\""), guessed), Not(HasSubstr("cubic")));
}

TEST(Warning, AProbeOnAnInterface) {
  const std::string layers = R"(region = [{ name = "a", interval = [0, 50], thermal_conductivity = "1 W/mK" }]
    interface = [{ between = ["a", "crystal"], conductance = "1 MW/m2K" }]
    )";
  EXPECT_THAT(warnings_of(slab(100, layers + "probes = [50]")), HasSubstr("(50) is on an interface"));
  EXPECT_THAT(warnings_of(slab(100, layers + "probes = [50.01]")), Not(HasSubstr("interface")));
}

TEST(ViscousFlow, ItsFieldsCanBeSetOnAnotherMesh) {
  const Device device = parse_device(R"(temperature = 70
    geometry = { unit = "um", polygon = [[0, 0], [8, 0], [8, 4], [0, 4]] }
    boundary = [{ segment = [[0, 0], [0, 4]], temperature = 71 }, { segment = [[8, 0], [8, 4]], temperature = 70 }])",
                                     nullptr);
  Reporter silent;
  const fem::Space space(device.mesh, 2);
  const ViscousFlow flow(device, graphite, {}, silent);
  const ViscousFlow::Both values = flow.at(space.positions());
  for (long node = 0; node < space.size(); ++node)
    EXPECT_NEAR(values.fourier.temperature(node), 71 - space.positions()[node].x() / 8e-6, 1e-9);
  const StreamFunction stream(space);
  EXPECT_NEAR(stream.of_flux(values.fourier.heat_flux).maxCoeff() / (graphite.conductivity(0, 0) / 2), 1, 1e-5);
  EXPECT_NEAR(stream.of_flux(values.viscous.heat_flux).maxCoeff() / values.viscous.heat_currents(0), 1, 1e-2);
  EXPECT_TRUE(std::isnan(flow.at({Vector3(9e-6, 0, 0)}).viscous.drift_velocity(1)));
}

}  // namespace viscoheat::test
