#include "comparison/measurements.hpp"

#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

std::vector<Measurement> measured(std::string_view table) {
  Reporter silent;
  return parse_measurements(table, silent);
}

}  // namespace

TEST(Measurements, ColumnsAreFoundHoweverPeopleHeadThem) {
  for (const char* table : {
           "T_K,kappa_W_per_mK,uncertainty_W_per_mK\n300,150,3\n",
           "Temperature (K)\tThermal Conductivity (W/m-K)\tError\n300\t150\t3\n",
           "κ (W m⁻¹ K⁻¹),Δκ (W m⁻¹ K⁻¹),T (K)\n150,3,300\n",
           "T (K),κ (W m−1 K−1),± (W m−1 K−1)\n300,150,3\n",
           "T (K),k (W/mK),+/- (W/mK)\n300,150,3\n",
           "Sample B, run 2\n\nT;k;error\n°C;W/(cm K);%\n26,85;1,5;2\n",
           "# T [K]   k [W/mK]   dk [W/mK]\n300 150 3\n",
           "T/K,lambda/(W/(m·K))\n300,150 ± 3\n",
           "index,Temp. (K),Resistivity (Ohm m),Conductivity (W/K-m),Std. dev. (W/K-m)\n1,300,7,150,3\n2,310,8,,\n",
           "\"T, K\",\"$\\kappa$ (mW/(cm K))\",\"rel. error\"\n300,1500,0.02\n",
       }) {
    const std::vector<Measurement> rows = measured(table);
    ASSERT_EQ(rows.size(), 1U) << table;
    EXPECT_NEAR(rows[0].temperature, 300, 1e-9) << table;
    EXPECT_NEAR(rows[0].conductivity, 150, 1e-9) << table;
    EXPECT_NEAR(rows[0].uncertainty, 3, 1e-9) << table;
    EXPECT_TRUE(std::isnan(rows[0].size)) << table;
  }
}

TEST(Measurements, ASymbolIsNoPrefixOfItsUnit) {
  for (const char* header : {"k (W/mK)", "K (W/mK)", "k W/mK", "k_W_per_mK", "k/(W/(m K))", "k [W m-1 K-1]", "k(w/mk)",
                             "$k$ (W/mK)", "thermal conductivity k (W/mK)", "k (W/m.K)", "sample_k_W_per_mK"})
    EXPECT_EQ(measured(fmt::format("T (K),{}\n300,150\n", header)).at(0).conductivity, 150) << header;
  EXPECT_EQ(measured("T (K),k (kW/mK)\n300,2\n").at(0).conductivity, 2000);
  EXPECT_EQ(measured("T (K),k (mW/mK)\n300,2000\n").at(0).conductivity, 2);
}

TEST(Measurements, TheUnitTellsAThicknessFromATemperature) {
  for (const char* table : {"t (nm),T (K),k (W/mK)\n56,300,25\n", "T (K),Diameter / µm,k (W/mK)\n300,0.056,25\n"}) {
    const Measurement row = measured(table).at(0);
    EXPECT_NEAR(row.size, 56e-9, 1e-18) << table;
    EXPECT_EQ(row.temperature, 300) << table;
    EXPECT_TRUE(std::isnan(row.uncertainty)) << table;
  }
}

TEST(Measurements, ALabelIsNoFactorAndNoUnit) {
  for (const char* header : {"k [100] (W/mK)", "k_x (W/mK)", "k at 300 K (W/mK)", "3ω k (W/mK)", "k (W/mK) rod",
                             "k 1e19 doped (W/mK)", "k -bulk (W/mK)", "kappa_W_mK", "kappa_Wm-1K-1", "K (W/MK)"})
    EXPECT_EQ(measured(fmt::format("T (K),{}\n300,150\n", header)).at(0).conductivity, 150) << header;
  for (const char* header : {"k x 100 (W/mK)", "kx100 (W/mK)", "100 k (W/mK)", "k (W/mK) /100", "k (W/mK) x10⁻²",
                             "k² (W/mK)", "k in hundreds (W/mK)", "k (W/mK) (W/cmK)", "k (W/mK)\n,x100"})
    EXPECT_TRUE(fails_with("not known", [&] { measured(fmt::format("T (K),{}\n300,150\n", header)); })) << header;
}

TEST(Measurements, ATemperatureIsInTheUnitThatItsTableGives) {
  for (const char* table : {"T,k (W/mK),C\n300,150,1.6\n", "Temp_degF,k (W/mK)\n80.33,150\n",
                            "T,k (W/mK)\n°C,\n26.85,150\n", "T,k\nrun A,run A\nC,W/mK\n26.85,150\n",
                            "T (K),k (W/mK)\nK,W/mK\n300,150\n", "T(K) k(W/mK)\n# measured in vacuum\n300 150\n"}) {
    EXPECT_NEAR(measured(table).at(0).temperature, 300, 1e-9) << table;
    EXPECT_EQ(measured(table).at(0).conductivity, 150) << table;
  }
}

TEST(Measurements, ANoteCostsNoRow) {
  EXPECT_EQ(measured("T (K),k (W/mK),note\n50,9,cut\n60,8,\"\n70,7,\"\n").size(), 3U);
  for (const char* note : {"3\" disc", "\"cut,\n\n# and \"\"etched\"\"\"", "\"never closed", "#2 disc"}) {
    const std::vector<Measurement> rows =
        measured(fmt::format("note,T (K),k (W/mK)\na,50,9\n{},60,8\n\"b\",70,7\n", note));
    ASSERT_EQ(rows.size(), 3U) << note;
    EXPECT_EQ(rows[1].conductivity, 8) << note;
  }
}

TEST(Measurements, BetweenBlanksACellBelongsToTheColumnAboveIt) {
  const std::vector<Measurement> rows = measured(
      "T(K)  k(W/mK)  error\n"
      "  50     2600\n"
      "  75              30\n"
      " 100      880     40\n");
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[0].conductivity, 2600);
  EXPECT_TRUE(std::isnan(rows[0].uncertainty));
  EXPECT_EQ(rows[1].temperature, 100);
}

TEST(Measurements, WhatIsNotClearIsRefusedWithItsCause) {
  for (const auto& refusal : std::vector<std::pair<const char*, const char*>>{
           {"300,150\n200,260\n", "header"},
           {"T (K),k\n300,150\n", "no unit"},
           {"T (K),k (BTU/h ft F)\n300,87\n", "not known"},
           {"T (K),log k (W/mK)\n300,2.2\n", "not known"},
           {"T (K),k1 (W/mK),k2 (W/mK)\n300,150,140\n", "not clear whether"},
           {"width (nm),thickness (nm),k (W/mK)\n300,80,50\n", "not clear whether"},
           {"T (K),error,k (W/mK)\n300,3,150\n", "not clear whether"},
           {"T (K);k (W/mK)\n20;4,576\n", "ambiguous"},
           {"T (K);k (W/mK)\n20;4,576 ± 50\n", "ambiguous"},
           {"T (K),k (W/mK)\n°C,W/mK\n27,150\n", "not known"},
           {"run,T (K),k (W/mK)\na,100,880\nb,200,260\nTotal,300,1140\n", "line 4 seems to be the sum"},
           {"temp_f,k (W/mK)\n80,150\n", "not known"},
           {"T(K) k(W/mK) error\n100 880 40\n200  13\n", "line 3 has 2 of 3 cells"},
           {"T (K),k (W/mK),note\n100,880,a\n200,260,\"cut\n300,148,2\"\n", "line 3: a quote"},
           {"T (K),k (W/mK)\n300,150\n200,-3\n", "line 3"},
           {"mean free path (nm),k (W/mK)\n300,150\n", "no column is a temperature or a size"}})
    EXPECT_TRUE(fails_with(refusal.second, [&] { measured(refusal.first); })) << refusal.first;
}

}  // namespace viscoheat::test
