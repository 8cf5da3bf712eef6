// Reading stack files and measured sweeps, and fitting the one to the other.
#include <gmock/gmock.h>

#include <random>

#include "core/constants.hpp"
#include "stack/measured_sweep.hpp"
#include "stacks.hpp"

namespace viscoheat::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

Fit fit_of(const Stack& start, const Record& record, const std::vector<std::string>& keys, Reporter& reporter) {
  return *solve_stack({start, 1e-3, {record}, keys}, nullptr, reporter).fit;
}

TEST(StackFit, FindsTheValuesThatMadeItsDataAndScattersAsItsUncertaintiesSay) {
  const Record truth = record_of(phase_reading, fourier_signal(stack_of(metal_on_glass)));
  const Stack start =
      stack_of(metal_on_glass, {"layer.1.conductance=20MW/m2K", "layer.substrate.thermal_conductivity.1=300W/mK"});
  std::mt19937 random(1);
  constexpr int runs = 30;
  std::array<double, 2> squares = {};
  Warnings warnings;
  for (int run = 0; run < runs; ++run) {
    Record noisy = truth;
    for (double& value : noisy.values) value += std::normal_distribution(0.0, 3e-3)(random);
    const Fit fit = fit_of(start, noisy, {"layer.1.conductance", "layer.2.thermal_conductivity.1"}, warnings);
    for (int n = 0; n < 2; ++n)
      squares.at(n) += std::pow((fit.values[n] - (n == 0 ? 100e6 : 60)) / fit.uncertainties[n], 2) / runs;
    EXPECT_NEAR(fit.residual, 3e-3, 1.3e-3);
  }
  // The mean of 30 squares lies in this range 999 times in 1000.
  for (const double square : squares) EXPECT_TRUE(square > 0.36 && square < 2.2) << square;
  EXPECT_EQ(warnings.text, "");
}

TEST(StackFit, TakesTheRatioOfTdtrAndTheShapeOfAPulse) {
  for (const Timing::Kind kind : {Timing::Kind::tdtr, Timing::Kind::pulse}) {
    Stack stack = stack_of(metal_on_glass);
    stack.timing = {kind, {1e-10, 2e-10, 5e-10, 1e-9, 2e-9, 4e-9, 6e-9}, 1e7, 8e7};
    Record record = record_of(*readings_of(kind).front(), fourier_signal(stack));
    for (double& value : record.values) value *= kind == Timing::Kind::pulse ? -3e-9 : 1;
    stack.layers[0].conductance /= 2;
    stack.layers[1].conductor.conductivity(2, 2) *= 3;
    Reporter silent;
    EXPECT_THAT(fit_of(stack, record, {"layer.1.conductance", "layer.2.thermal_conductivity.2"}, silent).values,
                ElementsAre(DoubleNear(100e6, 1e4), DoubleNear(30, 3e-3)));
  }
}

TEST(StackFit, WarnsOfKeysThatTheDataCannotTellApart) {
  // Under a very wide beam, only the product of the conductivity and the specific heat counts.
  const Stack stack = stack_of(metal_on_glass, {"pump.radius=10mm"});
  Record record = record_of(phase_reading, fourier_signal(stack));
  record.uncertainties.assign(record.values.size(), 1e-3);
  Warnings warnings;
  fit_of(stack, record, {"layer.2.thermal_conductivity.2", "layer.2.specific_heat"}, warnings);
  EXPECT_TRUE(warnings.mention("cannot tell layer.2.thermal_conductivity.2 and layer.2.specific_heat apart"))
      << warnings.text;
  fit_of(stack, record, {"layer.2.thermal_conductivity.1"}, warnings);
  EXPECT_TRUE(warnings.mention("hardly depend on layer.2.thermal_conductivity.1")) << warnings.text;
}

TEST(StackFit, RefusesWhatItCannotFit) {
  const auto refused = [](const std::vector<std::string>& keys, const char* words) {
    return fails_with(words, [&] { parameters_of({stack_of(metal_on_glass), 1e-3, {}, keys}); });
  };
  EXPECT_TRUE(refused({"layer.3.thickness"}, "there is no layer"));
  EXPECT_TRUE(refused({"layer.2.thickness"}, "to start from"));
  EXPECT_TRUE(refused({"layer.2.thermal_conductivity"}, "this layer has two"));
  EXPECT_TRUE(refused({"pump.power"}, "a fit can find"));
  EXPECT_TRUE(refused({"layer.1.conductance", "layer.metal.conductance"}, "the same value"));
}

std::vector<Record> sweep_of(std::string_view text, Timing::Kind kind, std::vector<double>* abscissae = nullptr) {
  Stack stack = stack_of(metal_on_glass);
  stack.timing.kind = kind;
  Reporter silent;
  std::vector<Record> records = parse_sweep(text, stack, silent);
  if (abscissae != nullptr) *abscissae = stack.timing.abscissae;
  return records;
}

TEST(MeasuredSweep, ReadsAlikeHoweverTheInstrumentSavesIt) {
  for (const char* text :
       {"3 May  Probe rad: 2 um\nFrequency (Hz)\tR (volts rms)\tTheta (degree)\n2e6\t0.5\t-45\n1e6\t0.7\t-30\n",
        "f [MHz];phase [°]\n1,0;-30,0\n2,0;-45,0\n", "phase_rad,frequency_kHz\n-0.52359878,1000\n-0.78539816,2000\n",
        "freq (MHz),lag (deg)\n1,30\n2,45\n3,\n", "Frequency (MHz),X (V),Y (V)\n1,1.7320508,-1\n2,1,-1\n"}) {
    std::vector<double> frequencies;
    EXPECT_THAT(sweep_of(text, Timing::Kind::frequency, &frequencies).front().values,
                ElementsAre(DoubleNear(-pi / 6, 1e-7), DoubleNear(-pi / 4, 1e-7)))
        << text;
    EXPECT_THAT(frequencies, ElementsAre(1e6, 2e6)) << text;
  }
  for (const char* text :
       {"delay (ps),-Vin/Vout\n0,9\n100,4\n200,3\n", "Delay [ns]\tV_in (uV)\tV_out (uV)\n0.1\t8\t-2\n0.2\t6\t-2\n",
        "time (ps),in-phase,out-of-phase\n100,8,-2\n200,6,-2\n", "t (ps),Vin/Vout\n100,-4\n200,-3\n"})
    EXPECT_THAT(sweep_of(text, Timing::Kind::tdtr).front().values, ElementsAre(4, 3)) << text;
}

TEST(MeasuredSweep, EachChannelCountsInItsOwnUnitAndSign) {
  for (const char* text :
       {"f (Hz),X_nA,Y_pA\n1,2,-2000\n", "f,X,Y\nHz,V,mV\n1,2,-2000\n", "F (HZ);THETA (DEGREE)\n1;-45,000\n",
        "f (Hz),X (mm),Y (mm),Vin,Vout\n1,5,-1,2,-2\n", "f (Hz),X,Y,polariser (deg)\n1,2,-2,-10\n"})
    EXPECT_NEAR(sweep_of(text, Timing::Kind::frequency).front().values.at(0), -pi / 4, 1e-12) << text;
  for (const char* text : {"t (ps),in-phase (mV),out-of-phase (uV)\n100,2,-500\n", "t (ps),-Vin / Vout\n100,4\n",
                           "t (ps),ratio (%)\n100,400\n"})
    EXPECT_NEAR(sweep_of(text, Timing::Kind::tdtr).front().values.at(0), 4, 1e-12) << text;
  EXPECT_THAT(sweep_of("t (ns),signal (mV),error (uV)\n1,4,20\n", Timing::Kind::pulse).front().uncertainties,
              ElementsAre(DoubleNear(0.02, 1e-12)));
  for (const char* header : {"Y/X", "ratio (Vout/Vin)", "1/ratio", "log ratio", "ratio x 10"})
    EXPECT_TRUE(fails_with(header, [&] { sweep_of(fmt::format("t (ps),{}\n100,4\n", header), Timing::Kind::tdtr); }));
}

TEST(MeasuredSweep, OneNoisyRowDoesNotDecideTheSign) {
  EXPECT_THAT(sweep_of("t (ps),ratio\n100,-4\n200,-3\n6000,0.1\n", Timing::Kind::tdtr).front().values,
              ElementsAre(4, 3, -0.1));
  for (const char* text : {"f (Hz),phase (rad)\n1,-0.01\n2,0.3\n3,0.6\n", "f (Hz),lag (rad)\n1,0.01\n2,-0.3\n3,-0.6\n"})
    EXPECT_THAT(sweep_of(text, Timing::Kind::frequency).front().values, ElementsAre(0.01, -0.3, -0.6)) << text;
}

TEST(MeasuredSweep, BesideThePumpTheHeaderDecidesTheSign) {
  Reporter silent;
  for (const char* text :
       {"f (Hz),lag (rad)\n1,1\n2,2\n", "f (Hz),phase lag (rad)\n1,-1\n2,-2\n", "f (Hz),-phase (rad)\n1,1\n2,2\n"}) {
    Stack stack = stack_of(metal_on_glass, {"probe.offset=5um"});
    EXPECT_THAT(parse_sweep(text, stack, silent).front().values, ElementsAre(-1, -2)) << text;
  }
}

TEST(MeasuredSweep, IsRefusedWhereItsColumnsOrUnitsAreNotClear) {
  for (const auto& [text, words] : std::vector<std::pair<const char*, const char*>>{
           {"1e6 -30\n2e6 -45\n", "header"},
           {"frequency,phase (deg)\n1e6,-30\n", "no unit"},
           {"frequency (Hz),phase\n1e6,-30\n", "no unit"},
           {"frequency (Hz),phase (deg),reference phase (deg)\n1e6,-30,-1\n", "not clear"},
           {"delay (ps),phase (deg)\n100,-30\n", "against the frequency"},
           {"f (Hz),stage X,stage Y,R (V)\n1e6,3,-1,2\n", "a position"},
           {"f (Hz),X (V),Y (A)\n1e6,3,-1\n", "like units"},
           {"f (Hz),X x 1000,Y\n1e6,3,-1\n", "like units"},
           {"f (Hz),amplitude (dBm)\n1e6,3\n", "logarithm"},
           {"f (rad/s),phase (deg)\n1e6,-3\n", "not known"},
           {"frequency (Hz),volume (l)\n1e6,3\n", "clearly the phase"},
           {"frequency (Hz),phase (deg)\n0,-30\n", "line 2"}})
    EXPECT_TRUE(fails_with(words, [text = text] { sweep_of(text, Timing::Kind::frequency); })) << text;
}

TEST(StackFile, IsRefusedWithItsCause) {
  const std::string beams = "[pump]\npower = '1 mW'\nradius = '3 um'\n[frequency]\nfrequencies = '1MHz'\n",
                    top = "temperature = 300\n[[layer]]\n";
  EXPECT_TRUE(fails_with("absorption_depth", [&] { stack_of(top + beams); }));
  EXPECT_TRUE(
      fails_with("two layers are of crystal", [&] { stack_of(top + "thickness = '1 um'\n[[layer]]\n" + beams); }));
  for (const auto& [change, words] :
       std::vector<std::pair<std::string, const char*>>{{"layer.1.thickness=inf", "only the last layer may be endless"},
                                                        {"layer.2.conductance=1MW/m2K", "this is the last layer"},
                                                        {"layer.2.absorption_depth=1um", "only the top layer"},
                                                        {"layer.1.normal=[1,1,1]", "ordinary conductor"},
                                                        {"layer.2.thermal_conductivity.3=1W/mK", "items 1 to 2"},
                                                        {"pump.energy=1nJ", "has its 'power' instead"},
                                                        {"pump.power=1", "no unit"},
                                                        {"pump.ring=1mm", "at most 100 times"},
                                                        {"pulse.times=1ns", "exactly one of"},
                                                        {"frequency.frequencies=0Hz", "outside the range"}})
    EXPECT_TRUE(fails_with(words, [change = change] { stack_of(metal_on_glass, {change}); })) << change;
  Stack stack = stack_of(metal_on_glass);
  stack.timing = {Timing::Kind::tdtr, {12.5e-9}, 1e7, 8e7};
  EXPECT_TRUE(fails_with("from each pulse", [&] { check_limits(stack); }));
  stack.timing = {Timing::Kind::pulse, {0, 1e-9}};
  EXPECT_TRUE(fails_with("infinitely hot", [&] { check_limits(stack); }));
}

}  // namespace
}  // namespace viscoheat::test
