#include <gmock/gmock.h>

#include <cmath>

#include "core/output_file.hpp"
#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "support/expect.hpp"

namespace viscoheat::netcdf {

using test::fails_with;

class Netcdf : public testing::Test {
 protected:
  /// Makes the file with ncgen, as a user might.
  void generate(const std::string& flavour, const std::string& body) {
    const TemporaryFile text;
    write_file(text.path(), "netcdf made {" + body + "}");
    const auto command = fmt::format("ncgen -k {} -o {} {}", flavour, file.path().string(), text.path().string());
    ASSERT_EQ(std::system(command.c_str()), 0);
  }

  TemporaryFile file;
  Variable speed{"speed", {"a", "b"}, "m s-1", "a speed"};
};

TEST_F(Netcdf, MissingValuesSurviveARoundTrip) {
  Writer writer(file.path(), "coefficients");
  writer.dimension("a", 1);
  writer.dimension("b", 2);
  writer.write(speed, std::vector<double>{4, std::nan("")});
  writer.close();
  const Reader reader(file.path());
  EXPECT_EQ(reader.read(speed)[0], 4);
  EXPECT_TRUE(std::isnan(reader.read(speed)[1]));
  EXPECT_TRUE(fails_with("missing", [&] { reader.read_finite(speed); }));
  EXPECT_TRUE(fails_with("scatter-diag", [&] { reader.expect_kind("relaxons"); }));
}

TEST_F(Netcdf, OtherOrdersTypesAndUnitsAreConverted) {
  for (const char* flavour : {"classic", "64-bit-offset", "cdf5", "nc4"}) {
    generate(flavour, R"(dimensions: a=2; b=3; variables: float speed(b,a); speed:units="km/s";
                         data: speed=1,4,2,5,3,6;)");
    EXPECT_EQ(Reader(file.path()).read(speed), (std::vector<double>{1e3, 2e3, 3e3, 4e3, 5e3, 6e3})) << flavour;
  }
}

TEST_F(Netcdf, EachConventionMarksAValueAsMissing) {
  for (const char* variable :
       {"double speed(a,b); speed:valid_max=5.; data: speed=4,6;",
        "double speed(a,b); speed:valid_min=4.; data: speed=4,3;",
        "int speed(a,b); speed:valid_range=0,4; data: speed=4,5;",
        "double speed(a,b); speed:missing_value=-1.,-2.; data: speed=4,-2;",
        "float speed(a,b); speed:missing_value=-999.9; data: speed=4,-999.9;",
        "double speed(a,b); speed:_FillValue=NaN; data: speed=4,9.9692099683868690e+36;",
        "ubyte speed(a,b); data: speed=4,_;", "ushort speed(a,b); data: speed=4,_;",
        "uint speed(a,b); data: speed=4,_;", "uint64 speed(a,b); data: speed=4,_;",
        "short speed(a,b); speed:scale_factor=0.5; speed:valid_max=8s; data: speed=8,9;",
        "short speed(a,b); speed:scale_factor=0.5; speed:valid_max=5.; data: speed=8,12;",
        R"(byte speed(a,b); speed:_Unsigned="true"; speed:_FillValue=-1b; data: speed=4,-1;)",
        R"(byte speed(a,b); speed:_Unsigned="true"; speed:valid_range=0b,-56b; data: speed=4,-55;)",
        R"(short speed(a,b); speed:_Unsigned="true"; data: speed=4,_;)"}) {
    generate("nc4", fmt::format("dimensions: a=1; b=2; variables: {}", variable));
    EXPECT_THAT(Reader(file.path()).read(speed), testing::ElementsAre(4, testing::IsNan())) << variable;
  }
}

TEST_F(Netcdf, IntegersHaveTheSignThatTheirAttributesGive) {
  for (const auto& [variable, expected] : std::vector<std::pair<const char*, double>>{
           {R"(byte speed(a,b); speed:_Unsigned="true"; data: speed=-56;)", 200},
           {R"(short speed(a,b); speed:_Unsigned="true"; speed:scale_factor=0.5; data: speed=-2;)", 32767},
           {R"(int speed(a,b); speed:_Unsigned="True"; data: speed=-1;)", 4294967295.0},
           {R"(ubyte speed(a,b); speed:_Unsigned="false"; data: speed=200;)", -56},
           {"byte speed(a,b); speed:valid_range=0s,255s; data: speed=-56;", 200},
           {"byte speed(a,b); data: speed=-127;", -127}}) {
    generate("nc4", fmt::format("dimensions: a=1; b=1; variables: {}", variable));
    EXPECT_EQ(Reader(file.path()).read(speed), std::vector{expected}) << variable;
  }
}

TEST_F(Netcdf, OnlyADimensionOfLengthOneMayBeDroppedOrAdded) {
  generate("nc4", "dimensions: a=1; b=2; c=1; variables: double speed(b,c); data: speed=1,2;");
  EXPECT_EQ(Reader(file.path()).read(speed), (std::vector<double>{1, 2}));
  for (const char* variables : {"a=3; b=2; variables: double speed(b);", "b=2; variables: double a, speed(b);"}) {
    generate("nc4", fmt::format("dimensions: {} data: speed=1,2;", variables));
    EXPECT_TRUE(fails_with("must have (a, b)", [&] { Reader(file.path()).read(speed); })) << variables;
  }
}

TEST_F(Netcdf, UnitsOfAnotherDimensionAreRefused) {
  generate("nc4", R"(dimensions: a=1; b=1; variables: double speed(a,b); speed:units="kg"; data: speed=1;)");
  EXPECT_TRUE(fails_with("must be in 'm s-1'", [&] { Reader(file.path()).read(speed); }));
}

TEST_F(Netcdf, ATruncatedFileIsNeverReadAsZeros) {
  for (const char* flavour : {"classic", "nc4"}) {
    generate(flavour, "dimensions: a=2; b=3; variables: double speed(a,b); data: speed=1,2,3,4,5,6;");
    std::filesystem::resize_file(file.path(), std::filesystem::file_size(file.path()) - 8);
    EXPECT_TRUE(fails_with("truncated", [&] { Reader(file.path()).read(speed); })) << flavour;
  }
}

TEST_F(Netcdf, ANewerFormatIsRefused) {
  generate("nc4", "variables: double speed; :format_version=99;");
  EXPECT_TRUE(fails_with("upgrade", [&] { const Reader reader(file.path()); }));
}

}  // namespace viscoheat::netcdf
