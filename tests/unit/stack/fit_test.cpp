// Fits of ordinary conductors to made-up data, their uncertainties, and the sensitivities.
#include <gmock/gmock.h>

#include "stacks.hpp"

namespace viscoheat::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

Record phases_of(const Stack& stack) { return record_of(phase_reading, fourier_signal(stack)); }

TEST(StackFit, FindsTheValuesThatMadeItsDataAndScattersAsItsUncertaintiesSay) {
  const Record truth = phases_of(stack_of(metal_on_glass));
  const Stack start =
      stack_of(metal_on_glass, {"layer.1.conductance=20MW/m2K", "layer.substrate.thermal_conductivity.1=300W/mK"});
  std::mt19937 random(1);
  constexpr int runs = 30;
  std::array<double, 2> squares = {};
  Warnings warnings;
  for (int run = 0; run < runs; ++run) {
    const StackResult result =
        fit_of(start, with_noise(truth, 3e-3, random), "layer.1.conductance,layer.2.thermal_conductivity.1", warnings);
    for (int n = 0; n < 2; ++n)
      squares.at(n) += std::pow((result.fit->values[n] - (n == 0 ? 100e6 : 60)) / result.fit->uncertainty(n), 2) / runs;
    EXPECT_NEAR(result.sweeps[0].measured[0].residual(result.sweeps[0].exact), 3e-3, 1.3e-3);
  }
  // The mean of 30 squares lies in this range 999 times in 1000.
  for (const double square : squares) EXPECT_TRUE(square > 0.36 && square < 2.2) << square;
  EXPECT_EQ(warnings.text, "");
}

TEST(StackFit, WithWrongFixedValuesTheTruthIsWithinTwiceTheUncertaintyNineTimesInTen) {
  const Record truth = phases_of(stack_of(metal_on_glass));
  std::mt19937 random(2);
  const auto stated = [&](const char* key, double value, const char* unit, double percent) {
    return fmt::format("{}={} {} +- {}%", key, value * std::normal_distribution(1.0, percent / 100)(random), unit,
                       percent);
  };
  constexpr int runs = 100;
  int within = 0, within_scatter = 0;
  double squares = 0;
  Reporter silent;
  for (int run = 0; run < runs; ++run) {
    const Stack start =
        stack_of(metal_on_glass, {stated("layer.1.thickness", 80, "nm", 3), stated("pump.radius", 3, "um", 2),
                                  stated("layer.2.specific_heat", 1.6, "MJ/m3K", 2)});
    const Fit fit =
        *fit_of(start, with_noise(truth, 2e-3, random), "layer.1.conductance,layer.2.thermal_conductivity.1", silent)
             .fit;
    for (int n = 0; n < 2; ++n) {
      const double miss = std::abs(fit.values[n] - (n == 0 ? 100e6 : 60));
      within += miss < 2 * fit.uncertainty(n) ? 1 : 0;
      within_scatter += miss < 2 * fit.sources[0].deviations[n] ? 1 : 0;
      squares += std::pow(miss / fit.uncertainty(n), 2) / (2 * runs);
    }
  }
  EXPECT_GE(within, 0.9 * 2 * runs);
  EXPECT_LT(within_scatter, 0.6 * 2 * runs);
  EXPECT_GT(squares, 0.6);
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
    EXPECT_THAT(fit_of(stack, record, "layer.1.conductance,layer.2.thermal_conductivity.2", silent).fit->values,
                ElementsAre(DoubleNear(100e6, 1e4), DoubleNear(30, 3e-3)));
  }
}

TEST(StackFit, FindsTheInstrumentsPhaseZeroAndBaseline) {
  Reporter silent;
  Stack stack = stack_of(metal_on_glass);
  Record phases = phases_of(stack);
  for (double& phase : phases.values) phase += 0.2;
  EXPECT_THAT(fit_of(stack, phases, "layer.1.conductance,frequency.phase", silent).fit->values,
              ElementsAre(DoubleNear(100e6, 1e4), DoubleNear(0.2, 1e-5)));

  stack.timing = {Timing::Kind::pulse, {1e-10, 2e-10, 5e-10, 1e-9, 2e-9, 4e-9, 8e-9, 2e-8, 1e-7}};
  stack.pump.strength = 1e-9;
  Record pulse = record_of(pulse_reading, fourier_signal(stack));
  stack.instrument.signal_size = pulse.size();
  for (double& value : pulse.values) value += 7;
  for (double& time : stack.timing.abscissae) time += 3e-11;
  EXPECT_THAT(fit_of(stack, pulse, "pulse.zero,pulse.baseline", silent).fit->values,
              ElementsAre(DoubleNear(3e-11, 1e-13), DoubleNear(7, 1e-2)));
}

TEST(StackFit, TwoSweepsFixTwoKeysThatNeitherFixesAlone) {
  // Under a very wide beam, only the product of the conductivity and the specific heat counts. Under a slow one, only
  // their quotient does.
  StackTask task{.stacks = {stack_of(metal_on_glass, {"pump.radius=10mm", "layer.2.thermal_conductivity=30W/mK"}),
                            stack_of(metal_on_glass, {"pump.radius=10mm", "layer.2.thermal_conductivity=30W/mK",
                                                      "frequency.frequencies=0.01Hz:1Hz:20log"})},
                 .fitted_keys = "layer.2.thermal_conductivity,layer.2.specific_heat"};
  std::mt19937 random(3);
  Warnings warnings;
  for (Stack& stack : task.stacks) {
    task.sweeps.push_back({{with_noise(phases_of(stack), task.sweeps.empty() ? 1e-3 : 5e-3, random)}});
    stack.layers[1].conductor.conductivity *= 2;
    EXPECT_TRUE(fails_with("determine none",
                           [&] { fit_of(stack, task.sweeps.back().records[0], task.fitted_keys, warnings); }));
  }
  EXPECT_TRUE(warnings.mention("cannot tell layer.2.thermal_conductivity and layer.2.specific_heat apart"))
      << warnings.text;
  Warnings of_both;
  const Fit fit = *solve_stack(task, nullptr, of_both).fit;
  EXPECT_EQ(of_both.text, "");
  for (int n = 0; n < 2; ++n) {
    EXPECT_NEAR(fit.values[n], n == 0 ? 30 : 1.6e6, 3 * fit.uncertainty(n));
    EXPECT_LT(fit.uncertainty(n), 0.01 * fit.values[n]);
  }
}

TEST(StackFit, WarnsOfALooseKeyAndOfABadFit) {
  std::mt19937 random(4);
  const Stack wide = stack_of(metal_on_glass, {"pump.radius=10mm"});
  Warnings warnings;
  fit_of(wide, with_noise(phases_of(wide), 1e-3, random), "layer.1.conductance,layer.1.thermal_conductivity.1",
         warnings);
  EXPECT_TRUE(warnings.mention("hardly depend on layer.1.thermal_conductivity.1")) << warnings.text;
  EXPECT_FALSE(warnings.mention("is bad")) << warnings.text;
  fit_of(stack_of(metal_on_glass, {"pump.radius=2um"}), with_noise(phases_of(stack_of(metal_on_glass)), 1e-3, random),
         "layer.1.conductance", warnings);
  EXPECT_TRUE(warnings.mention("times the data's own scatter")) << warnings.text;
}

TEST(StackFit, RefusesWhatItCannotFit) {
  const auto refused = [](const std::string& keys, const char* words) {
    return fails_with(words, [&] {
      parameters_of({stack_of(metal_on_glass), stack_of(metal_on_glass, {"pump.radius=9um"})}, keys, "--fit");
    });
  };
  EXPECT_TRUE(refused("layer.3.thickness", "there is no layer"));
  EXPECT_TRUE(refused("layer.2.thickness", "to start from"));
  EXPECT_TRUE(refused("layer.2.thermal_conductivity", "this layer has two"));
  EXPECT_TRUE(refused("pump.power", "a fit can find"));
  EXPECT_TRUE(refused("pump.radius", "as in measurement.2.pump.radius"));
  EXPECT_TRUE(refused("layer.1.conductance,layer.metal.conductance", "the same value"));
  EXPECT_TRUE(refused("measurement.2.layer.1.conductance,layer.1.conductance", "the same value"));
}

TEST(Sensitivity, IsTheFiniteDifferenceOfTwoFiles) {
  Reporter silent;
  for (const Timing::Kind kind : {Timing::Kind::frequency, Timing::Kind::pulse, Timing::Kind::tdtr}) {
    const auto changed = [&](const std::vector<std::string>& changes) {
      Stack stack = stack_of(metal_on_glass, changes);
      if (kind != Timing::Kind::frequency) stack.timing = {kind, {1e-10, 1e-9, 5e-9}, 1e7, 8e7};
      return stack;
    };
    const SweepResult result =
        solve_stack({.stacks = {changed({})}, .sensitivity_keys = "pump.radius,layer.1.thickness"}, nullptr, silent)
            .sweeps[0];
    for (std::size_t key = 0; const char* format : {"pump.radius={}e-6m", "layer.1.thickness={}e-9m"}) {
      const auto reading_at = [&](double factor) {
        const Stack stack = changed({fmt::format(fmt::runtime(format), (key == 0 ? 3 : 80) * factor)});
        return record_of(*readings_of(kind).front(), fourier_signal(stack)).values;
      };
      const std::vector<double> high = reading_at(std::exp(0.01)), low = reading_at(std::exp(-0.01));
      for (std::size_t n = 0; n < high.size(); ++n)
        EXPECT_NEAR(result.sensitivities[key][n],
                    (kind == Timing::Kind::frequency ? high[n] - low[n] : std::log(high[n] / low[n])) / 0.02, 1e-4);
      ++key;
    }
  }
}

}  // namespace
}  // namespace viscoheat::test
