#include <Eigen/Geometry>

#include "core/constants.hpp"
#include "core/strings.hpp"
#include "support/expect.hpp"
#include "support/materials.hpp"
#include "text/text_file.hpp"
#include "transport/deviation.hpp"
#include "transport/plane_wave.hpp"

namespace viscoheat::test {
namespace {

std::vector<Material> table_from(const std::string& bytes) {
  Reporter silent;
  return parse_material_table(decode_text(bytes), silent);
}

void expect_same_materials(const std::vector<Material>& actual, const std::vector<Material>& expected) {
  ASSERT_EQ(actual.size(), expected.size());
  for (std::size_t row = 0; row < actual.size(); ++row)
    for (const Coefficient& coefficient : all_coefficients())
      for (int n = 0; n < coefficient.components(); ++n) {
        const double got = coefficient.at(actual[row], n), wanted = coefficient.at(expected[row], n);
        ASSERT_TRUE(std::isnan(wanted) ? std::isnan(got) : std::abs(got - wanted) <= 1e-9 * std::abs(wanted))
            << coefficient.name << " " << n;
      }
}

}  // namespace

TEST(Table, WhatIsPrintedReadsBack) {
  for (const auto& materials : {published("graphite"), published("diamond"), std::vector{triclinic_material()}})
    expect_same_materials(table_from(to_csv(material_table(materials, std::nullopt))), materials);
}

TEST(Table, ASpreadsheetsFormsReadLikeTheCleanOne) {
  const std::string clean(published_table("silicon")),
      continental = replace_all(replace_all(clean, ",", ";"), ".", ",");
  for (const std::string& text :
       {continental, "\xEF\xBB\xBFMy table;;\r\n" + replace_all(continental, "\n", ";\r\n\r\n"),
        replace_all(clean, ",", "\t"), lower_case(clean), replace_all(clean, ",", "  ")})
    expect_same_materials(table_from(text), published("silicon"));
}

TEST(Table, ARowOfUnitsIsPassedOverIfItAgreesWithTheHeader) {
  const auto table_with = [](const char* units) {
    return table_from(fmt::format(
        "T_K;kappa_P_W_per_mK;D_U_per_ns;A_pg_per_um3;mu_iiii_Pa_s;mu_ijij_Pa_s;C_pg_per_um_ns2_K;W_um_per_ns;note\n"
        "{}70;1,5;2;3;4;5;6;7;\"first,\nof one\"\n",
        units));
  };
  for (const char* units : {"K;W/(m K);1/ns;pg/µm³;Pa·s;Pa s;pg/(µm ns² K);km/s\n", "[K];[W m-1 K-1];[ns^-1];-;-\n"})
    EXPECT_EQ(table_with(units).at(0).conductivity(0, 0), 1.5);
  for (const char* units : {"°C;W/mK\n", "K;W/(cm K)\n", "K;;1/s\n", "K;;ns\n", "K;MW/mK\n"})
    EXPECT_TRUE(fails_with("nor the unit", [&] { table_with(units); })) << units;
}

TEST(Table, WhatIsAmbiguousOrWrongIsNamed) {
  const std::string clean(published_table("silicon"));
  EXPECT_TRUE(fails_with("ambiguous", [&] { table_from(replace_all(clean, "\n1000,", "\n\"1,000\",")); }));
  EXPECT_TRUE(fails_with("not a number", [&] { table_from(replace_all(clean, "\n60,", "\n#DIV/0!,")); }));
  EXPECT_TRUE(fails_with("semicolons", [&] { table_from(replace_all(clean, ".", ",")); }));
  EXPECT_TRUE(fails_with("D_U_per_ns is missing", [&] { table_from(replace_all(clean, "per_ns,", "per_ps,")); }));
  EXPECT_TRUE(fails_with("50 K comes twice", [&] { table_from(replace_all(clean, "\n60,", "\n50,")); }));
  EXPECT_TRUE(fails_with("must be positive", [&] { table_from(replace_all(clean, "\n50,", "\n50,-")); }));
}

TEST(Interpolation, APowerLawIsExactAndNothingOvershoots) {
  std::vector<Material> rows;
  for (const double t : {10., 20., 50., 200.}) {
    rows.push_back({t, t * t * t});
    rows.back().conductivity(0, 1) = t < 30 ? -1 : 1;
  }
  for (const double t : {11., 19., 33., 51., 199.}) {
    EXPECT_NEAR(material_at(rows, t).specific_heat / (t * t * t), 1, 1e-12);
    EXPECT_LE(std::abs(material_at(rows, t).conductivity(0, 1)), 1 + 1e-12);
  }
  EXPECT_TRUE(fails_with("outside", [&] { material_at(rows, 201); }));
}

TEST(SizeEffects, TheRuleHasNoPoleAndGivesTheReferenceValues) {
  EXPECT_DOUBLE_EQ(size_limited(2, -2), 1);
  const Material m = with_size_effects(material_at(published("graphite"), 70), 1e-5);
  EXPECT_NEAR(m.conductivity(0, 0), 2721.34, 0.01);
  EXPECT_NEAR(m.viscosity(0, 0, 1, 1), 2.00739e-4, 1e-9);
  EXPECT_NEAR(m.momentum_dissipation(1, 1), 9.7953e8, 1e4);
}

TEST(Medium, WhatIsMissingOrNotEllipticIsRefusedByName) {
  EXPECT_TRUE(fails_with("conductivity zz", [] { medium_of(published("graphite")[0], std::nullopt).restricted(3); }));
  Material material = published("diamond")[0];
  material.viscosity(0, 0, 1, 1) = material.viscosity(1, 1, 0, 0) = 1;
  EXPECT_TRUE(fails_with("not elliptic", [&] { medium_of(material, std::nullopt).restricted(2); }));
}

TEST(Deviation, TheReferenceRowsHold) {
  const std::vector<std::array<double, 7>> rows = {
      {70, 15e-6, 215.8993, 0.1574453, 4.651088, 0.6355251, 0.1261843},
      {85, 10e-6, 211.5889, 0.1399569, 4.868931, 0.7424515, 0.1177587},
      {300, 15e-6, 2.065721, 0.05237672, 3.504538, 0.002937593, 0.002781585}};
  for (const auto& row : rows) {
    const Deviation d = deviation_map({material_at(published("graphite"), row[0])}, {row[1]}, 10e-6, 10).points[0];
    const std::array got = {d.drift_velocity, d.pi1, d.pi2, d.pi3, d.fdn};
    for (std::size_t n = 0; n < got.size(); ++n) EXPECT_NEAR(got.at(n) / row.at(n + 2), 1, 1e-5);
  }
}

TEST(SecondSound, TheReferenceValuesAndTheClosedFormHold) {
  const Medium m = medium_of(material_at(published("graphite"), 85), 1e-5);
  const PlaneWaves waves(m, Vector3::UnitX());
  EXPECT_NEAR(waves.relaxation_time() / 2.98399e-10, 1, 1e-5);
  EXPECT_NEAR(waves.velocity() / 8751.68, 1, 1e-5);
  EXPECT_LT(std::abs(waves.grating(20e-6).leading_root() / std::complex(1.450362e9, 1.108935e9) - 1.0), 1e-5);
  EXPECT_EQ(waves.grating(5e-6).leading_root().imag(), 0);
  for (const double period : {5e-6, 20e-6, waves.window().first, waves.window().second}) {
    const double k = 2 * pi / period, t = 4e-10,
                 speed = m.coupling(0, 0) / std::sqrt(m.temperature * m.inertia(0, 0) * m.specific_heat);
    const double alpha = m.conductivity(0, 0) * k * k / m.specific_heat,
                 gamma = (m.friction(0, 0) + m.viscosity(0, 0, 0, 0) * k * k) / m.inertia(0, 0);
    const std::complex<double> w = std::sqrt(std::complex(std::pow(speed * k, 2) - std::pow(alpha - gamma, 2) / 4));
    EXPECT_NEAR(
        waves.grating(period).signal(t),
        std::exp(-(alpha + gamma) * t / 2) * (std::cos(w * t) + (gamma - alpha) / 2 / w * std::sin(w * t)).real(),
        1e-7);
    if (period != 5e-6 && period != 20e-6) {
      EXPECT_LT(std::abs(w), 1e-3 * speed * k) << "the window ends at critical damping";
    }
  }
}

TEST(SecondSound, TurningCrystalAndWaveTogetherChangesNothing) {
  const Medium medium = medium_of(triclinic_material(), std::nullopt);
  const Matrix3 turn = Eigen::AngleAxisd(0.8, Vector3(1, 2, 2) / 3).toRotationMatrix();
  const PlaneWaves before(medium, {1, -1, 3}), after(medium.turned(turn), turn * Vector3(1, -1, 3));
  EXPECT_NEAR(after.grating(4e-5).signal(1e-9), before.grating(4e-5).signal(1e-9), 1e-10);
  EXPECT_NEAR(after.velocity() / before.velocity(), 1, 1e-10);
}

}  // namespace viscoheat::test
