// Reading stack files and measured sweeps.
#include <gmock/gmock.h>

#include "core/constants.hpp"
#include "stack/measured_sweep.hpp"
#include "stacks.hpp"

namespace viscoheat::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

std::vector<Record> sweep_of(std::string_view text, Timing::Kind kind, std::vector<double>* abscissae = nullptr) {
  Stack stack = stack_of(metal_on_glass);
  stack.timing.kind = kind;
  Reporter silent;
  std::vector<Record> records = parse_sweep(text, "", stack, silent).corrected(stack.instrument);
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
    EXPECT_THAT(parse_sweep(text, "", stack, silent).corrected({}).front().values, ElementsAre(-1, -2)) << text;
  }
}

TEST(MeasuredSweep, IsRefusedWhereItsColumnsOrUnitsAreNotClear) {
  for (const auto& [text, words] : std::vector<std::pair<const char*, const char*>>{
           {"1e6 -30\n2e6 -45\n", "header"},
           {"frequency,phase (deg)\n1e6,-30\n", "no unit"},
           {"frequency (Hz),phase\n1e6,-3\n", "no unit"},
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

TEST(MeasuredSweep, NamedColumnsStandInThePlaceOfAnyHeader) {
  Reporter silent;
  for (const char* text : {"7\t1\t-0.5\t3\n7\t2\t-0.75\t3\n", "a,b,c\r\n7,1,-0.5\r\n\r\n7,2,-0.75\r\n",
                           "7 1,0 -0,5\n7 2,0 -0,75\n", "3 May, 2 um\nx;1;-0,5\ny;2;-0,75\n"}) {
    Stack stack = stack_of(metal_on_glass);
    EXPECT_THAT(parse_sweep(text, "-,f (MHz),phase (rad)", stack, silent).records[0].values, ElementsAre(-0.5, -0.75))
        << text;
    EXPECT_THAT(stack.timing.abscissae, ElementsAre(1e6, 2e6)) << text;
  }
  Stack stack = stack_of(metal_on_glass);
  EXPECT_TRUE(
      fails_with("3 columns are named", [&] { parse_sweep("1,-0.5\n", "-,f (MHz),phase (rad)", stack, silent); }));
}

TEST(MeasuredSweep, AWindowHasTwoEndsAndLargeAnglesAreDegrees) {
  Reporter silent;
  Stack stack = stack_of(metal_on_glass, {"frequency.lowest=2Hz", "frequency.highest=3Hz"});
  EXPECT_THAT(parse_sweep("f (Hz),phase\n1,-1\n2,-3\n3,-6\n4,-9\n", "", stack, silent).records[0].values,
              ElementsAre(DoubleNear(-pi / 60, 1e-12), DoubleNear(-pi / 30, 1e-12)));
}

TEST(MeasuredSweep, AScanMayHaveARowOrAColumnForEachFrequency) {
  Reporter silent;
  for (const char* text : {"offset (um),f (MHz),phase (rad)\n3,2,-4\n-1,1,-1\n-1,2,-2\n",
                           "Offset (microns)\tphase (rad) 2 MHz\tphase (rad) 1e6 Hz\n-1\t-2\t-1\n3\t-4\t\n"}) {
    Stack stack = stack_of(metal_on_glass);
    EXPECT_THAT(parse_sweep(text, "", stack, silent).records[0].values, ElementsAre(-1, -2, testing::IsNan(), -4))
        << text;
    EXPECT_THAT(stack.probe.offsets, ElementsAre(DoubleNear(-1e-6, 1e-15), DoubleNear(3e-6, 1e-15))) << text;
    EXPECT_THAT(stack.timing.abscissae, ElementsAre(1e6, 2e6)) << text;
  }
}

/// What a lock-in with this phase saves, if its stage's zero is 40 ps early. `sign` is that of its second channel.
std::string saved_trace(Stack stack, double phase, double sign) {
  for (int n = -60; n < 40; ++n) stack.timing.abscissae.push_back((n + 0.5) * 1e-12);
  for (int n = 0; n < 20; ++n) stack.timing.abscissae.push_back(1e-10 * std::pow(1.2, n));
  std::string text = "delay (s),X,Y\n";
  for (std::size_t n = 0; const Complex& value : fourier_signal(stack)) {
    const Complex saved = Complex(value.real(), sign * value.imag()) * std::polar(1.0, phase);
    text += fmt::format("{},{},{}\n", stack.timing.abscissae[n++] + 40e-12, saved.real(), saved.imag());
  }
  return text;
}

TEST(MeasuredSweep, TheRowsBeforeAPulseGiveTheInstrumentsZeroAndPhase) {
  Reporter silent;
  for (const bool in_pump : {false, true})
    for (const double sign : {1, -1}) {
      Stack stack = stack_of(metal_on_glass, {"layer.1.absorption_depth=1um"});
      stack.timing = {Timing::Kind::tdtr, {}, 1e7, 8e7, 0, in_pump};
      stack.instrument.first = 90e-12;
      const SavedSweep sweep = parse_sweep(saved_trace(stack, 0.6, sign), "", stack, silent);
      EXPECT_NEAR(stack.instrument.zero.value(), 40e-12, 0.05e-12);
      EXPECT_NEAR(stack.instrument.phase.value(), 0.6, 1e-4);
      EXPECT_LT(sweep.corrected(stack.instrument)[0].residual(fourier_signal(stack)), 5e-3) << in_pump << sign;
    }
}

TEST(MeasuredSweep, ATraceThatOnlyCoolsOrSwingsKeepsItsZero) {
  for (const bool swings : {false, true}) {
    std::string text = "t (ns),signal\n";
    for (int n = 1; n < 100; ++n)
      text += fmt::format("{},{}\n", n, std::exp(-0.02 * n) * (swings ? std::cos(0.06 * n) : 1));
    std::vector<double> times;
    sweep_of(text, Timing::Kind::pulse, &times);
    EXPECT_EQ(times.size(), 99);
  }
}

TEST(StackFile, TakesUncertaintiesInEachSpellingAndAStackForEachMeasurement) {
  for (const char* text : {"80 nm +- 4 nm", "80nm±5%", "80 +/- 4 nm"}) {
    const Stack stack = stack_of(metal_on_glass, {fmt::format("layer.metal.thickness={}", text)});
    EXPECT_NEAR(stack.layers[0].thickness, 80e-9, 1e-20) << text;
    EXPECT_NEAR(stack.uncertain.at(0).deviation, 4e-9, 1e-20) << text;
  }
  Reporter silent;
  const std::string two = std::string(metal_on_glass) +
                          "[[measurement]]\nfile = 'a'\n[[measurement]]\nfile = 'b'\nset = ['probe.offset=5um']\n";
  const std::vector<StackEntry> entries = parse_stacks(two, {}, false, silent);
  ASSERT_EQ(entries.size(), 2);
  EXPECT_EQ(entries[0].stack.apart(), 0);
  EXPECT_NEAR(entries[1].stack.apart(), 5e-6, 1e-15);
  EXPECT_TRUE(fails_with("leave out --measured", [&] { parse_stacks(two, {}, true, silent); }));
  EXPECT_TRUE(fails_with("only one layer", [&] {
    stack_of(metal_on_glass, {"layer.1.absorption_depth=9nm", "layer.2.absorption_depth=1um"});
  }));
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
                                                        {"layer.1.transmission=0.5", "stands in its place"},
                                                        {"layer.1.contact=high_pass", "low_pass"},
                                                        {"layer.1.thickness=80nm+-90nm", "smaller than the value"},
                                                        {"layer.1.thickness=80nm+-3", "no unit"},
                                                        {"frequency.frequencies=1MHz+-1%", "only what can be fitted"},
                                                        {"pump.duration=1ps", "has none"},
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
