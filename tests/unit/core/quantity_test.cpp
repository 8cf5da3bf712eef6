#include "text/quantity.hpp"

#include "core/constants.hpp"
#include "support/expect.hpp"

namespace viscoheat {

using test::fails_with;

TEST(Quantity, EverySpellingOfALengthGivesMetres) {
  for (const char* text : {"10um", "10 µm", "10 μm", "1e-5m", " +10000 nm ", "1e5Å"})
    EXPECT_NEAR(parse_quantity(text, Dimension::length), 1e-5, 1e-19) << text;
}

TEST(Quantity, PhononFrequenciesAreAngular) {
  EXPECT_NEAR(parse_quantity("1THz", Dimension::phonon_frequency), 2 * pi * 1e12, 1);
  EXPECT_NEAR(parse_quantity("33.35641cm⁻¹", Dimension::phonon_frequency) / terahertz, 1, 1e-6);
  EXPECT_NEAR(parse_quantity("4.135668 meV", Dimension::phonon_frequency) / terahertz, 1, 1e-6);
}

TEST(Quantity, CompoundUnitsMayBeWrittenInSeveralWays) {
  for (const char* text : {"2 MW/(m² K)", "2 MW/m^2/K", "2e6 W/m2K"})
    EXPECT_DOUBLE_EQ(parse_quantity(text, Dimension::conductance), 2e6) << text;
}

TEST(Quantity, ASymbolMeansWhatAPhysicistMeans) {
  EXPECT_EQ(parse_quantity("2 W/mK", Dimension::conductivity), 2);
  EXPECT_EQ(parse_quantity("2 W/cm2", Dimension::heat_flux), 2e4);
  EXPECT_EQ(parse_quantity("2 W m-1 K-1", Dimension::conductivity), 2);
  EXPECT_EQ(parse_quantity("2mK", Dimension::temperature), 2e-3);
  EXPECT_EQ(parse_quantity("2A", Dimension::length), 2e-10);
  EXPECT_EQ(parse_quantity("2GiB", Dimension::memory), 0x1p31);
  EXPECT_DOUBLE_EQ(parse_quantity("90deg", Dimension::angle), pi / 2);
  for (const char* text : {"1 rad/s", "1 rpm", "1 s"})
    EXPECT_TRUE(fails_with("unknown unit", [&] { parse_quantity(text, Dimension::frequency); })) << text;
  EXPECT_TRUE(fails_with("unknown unit", [] { parse_quantity("1 %", Dimension::angle); }));
}

TEST(List, AStepInCelsiusIsADifference) {
  EXPECT_EQ(parse_list("0degC:20°C:10C", Dimension::temperature), (std::vector<double>{273.15, 283.15, 293.15}));
  EXPECT_NEAR(parse_list("212degF", Dimension::temperature).at(0), 373.15, 1e-9);
  EXPECT_TRUE(fails_with("give each its unit", [] { parse_list("20,50degC", Dimension::temperature); }));
}

TEST(Quantity, OnlyATemperatureMayBeBare) {
  EXPECT_EQ(parse_quantity("300", Dimension::temperature), 300);
  EXPECT_TRUE(fails_with("no unit", [] { parse_quantity("10", Dimension::length); }));
  EXPECT_TRUE(fails_with("unknown unit", [] { parse_quantity("10 ns", Dimension::length); }));
  EXPECT_TRUE(fails_with("decimal comma", [] { parse_quantity("1,5 um", Dimension::length); }));
  for (const char* text : {"", "nan", "inf", "1e999", "K"})
    EXPECT_TRUE(fails_with("not a number", [&] { parse_quantity(text, Dimension::temperature); })) << text;
}

TEST(List, RangesIncludeTheirStop) {
  EXPECT_EQ(parse_list("50:150:50,300", Dimension::temperature), (std::vector<double>{50, 100, 150, 300}));
  EXPECT_EQ(parse_list("0.1:0.3:0.1", Dimension::none).back(), 0.3);
  const auto lengths = parse_list("0.1um:100um:61log", Dimension::length);
  ASSERT_EQ(lengths.size(), 61U);
  EXPECT_NEAR(lengths[20], 1e-6, 1e-18);
}

TEST(List, EndlessRangesAreRefusedAtOnce) {
  EXPECT_TRUE(fails_with("at most", [] { parse_list("1:1e18:1", Dimension::none); }));
  EXPECT_TRUE(fails_with("at most", [] { parse_list("1:2:99999999999log", Dimension::none); }));
  EXPECT_TRUE(fails_with("step", [] { parse_list("1:2:0", Dimension::none); }));
  EXPECT_TRUE(fails_with("step", [] { parse_list("2:1:1", Dimension::none); }));
}

TEST(Quantity, PrefixesKeepThreeDigits) {
  EXPECT_EQ(with_prefix(1.5e-5, "m"), "15 µm");
  EXPECT_EQ(with_prefix(999.9, "B"), "1 kB");
}

}  // namespace viscoheat
