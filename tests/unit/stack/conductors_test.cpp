// Stacks of ordinary conductors, against closed forms and against a solution on a grid in depth and time.
#include "algebra/linear_algebra.hpp"
#include "core/constants.hpp"
#include "stacks.hpp"

namespace viscoheat::test {
namespace {

constexpr double kappa = 40, capacity = 2e6, diffusivity = kappa / capacity;

Stack half_space(Timing timing, Pump pump, ProbeBeam probe = {}) {
  return {.layers = {{"solid", {kappa * Matrix3::Identity(), capacity}}},
          .pump = pump,
          .probe = std::move(probe),
          .timing = std::move(timing)};
}

TEST(Conductors, APulseOnAHalfSpaceSpreadsAsAGaussianWithinTheEstimate) {
  const std::vector<double> times = {1e-12, 1e-10, 1e-8, 1e-7, 3e-7, 1e-6, 1e-5, 1e-3};
  for (const auto& [ring, offset] : {std::pair(0.0, 0.0), {6e-6, 0.0}, {0.0, 5e-6}, {6e-6, 5e-6}}) {
    Reporter silent;
    const SweepResult result =
        solve_stack({{half_space({Timing::Kind::pulse, times}, {1e-9, 2e-6, ring}, {1e-6, {offset}})}}, nullptr, silent)
            .sweeps[0];
    std::vector<double> expected;
    for (const double time : times) {
      const double spread = 5e-12 / 2 + 4 * diffusivity * time;
      expected.push_back(1e-9 / (capacity * std::sqrt(pi * diffusivity * time) * pi * spread) *
                         std::exp(-(ring * ring + offset * offset) / spread) *
                         std::cyl_bessel_i(0, 2 * ring * offset / spread));
    }
    const double peak = *std::max_element(expected.begin(), expected.end());
    for (std::size_t n = 0; n < times.size(); ++n) {
      EXPECT_NEAR(result.exact[n].real(), expected[n], result.errors[n] * peak)
          << ring << " " << offset << " " << times[n];
      EXPECT_LT(result.errors[n], 1e-4);
    }
  }
}

TEST(Conductors, LightThatIsAbsorbedInTheVolumeFirstWarmsItWhereItIsAbsorbed) {
  constexpr double depth = 50e-9, period = 4e-6, k = 2 * pi / period;
  Stack stack = half_space({Timing::Kind::pulse, {0, 1e-11, 1e-9, 2e-8}}, {.strength = 2, .period = period});
  stack.absorption_depth = depth;
  const Signal signal = fourier_signal(stack);
  for (std::size_t n = 0; const double time : stack.timing.abscissae) {
    const double x = std::sqrt(diffusivity * time) / depth;
    EXPECT_NEAR(signal[n++].real() * capacity * depth / std::exp(-diffusivity * k * k * time),
                (1 - 2 * x * x) * std::exp(x * x) * std::erfc(x) + 2 * x / std::sqrt(pi), 1e-6);
  }
}

TEST(Conductors, ALayerThatIsCutInTwoIsTheSameLayer) {
  Stack whole = half_space({Timing::Kind::frequency, {1, 1e4, 1e7, 1e10}}, {1e-3, 2e-6}, {3e-6});
  for (const std::optional<double> depth : {std::optional<double>(), std::optional(10e-9)}) {
    whole.absorption_depth = depth;
    Stack cut = whole;
    cut.layers.insert(cut.layers.begin(),
                      {{"top", whole.layers[0].conductor, 300e-9}, {"middle", whole.layers[0].conductor, 1e-9}});
    EXPECT_LT(worst_share(fourier_signal(cut), fourier_signal(whole)), 1e-9);
  }
}

TEST(Conductors, HeatBetweenTwoHalfSpacesIsSharedByTheirEffusivities) {
  Stack stack = half_space({Timing::Kind::pulse, {1e-9, 1e-6}}, {.period = 1});
  stack.layers.insert(stack.layers.begin(), {"water", {0.6 * Matrix3::Identity(), 4e6}});
  stack.absorber = 1;
  const double effusivity = std::sqrt(kappa * capacity) + std::sqrt(0.6 * 4e6);
  EXPECT_LT(worst_share(fourier_signal(stack),
                        {1 / (effusivity * std::sqrt(pi * 1e-9)), 1 / (effusivity * std::sqrt(pi * 1e-6))}),
            1e-6);
}

// Each thin slice of the absorber is heated and read at its face. A response between two depths is the product of
// the solution that fits the layers above and the one that fits those below.
TEST(Conductors, ABuriedAbsorberIsTheSumOverItsDepths) {
  constexpr double depth = 60e-9, k = 2 * pi / 3e-6, frequency = 2e8, thickness = 150e-9;
  const Complex s(0, 2 * pi * frequency);
  Stack stack = half_space({Timing::Kind::frequency, {frequency}}, {.period = 3e-6});
  const Conductor glass{1.3 * Matrix3::Identity(), 1.6e6}, solid = stack.layers[0].conductor;
  stack.layers = {{"glass", glass, INFINITY, 8e7}, {"film", solid, thickness, 3e8}, {"base", solid}};
  stack.absorber = 1;
  stack.absorption_depth = depth;
  const auto decay = [&](const Conductor& own) {
    return std::sqrt(k * k + s * own.specific_heat / own.conductivity(0, 0));
  };
  const Complex gamma = decay(solid), above = 1.0 / (1 / 8e7 + 1.0 / (1.3 * decay(glass))) / (kappa * gamma),
                below = 1.0 / (1 / 3e8 + 1.0 / (kappa * gamma)) / (kappa * gamma);
  const auto fitting = [&](Complex loss, double way) { return std::cosh(gamma * way) + loss * std::sinh(gamma * way); };
  const Complex wronskian =
      kappa * gamma *
      ((1.0 + above * below) * std::sinh(gamma * thickness) + (above + below) * std::cosh(gamma * thickness));
  constexpr int slices = 300;
  Complex sum = 0;
  double light = 0;
  for (int i = 0; i < slices; ++i) {
    const double z = (i + 0.5) * thickness / slices;
    light += std::exp(-z / depth);
    for (int j = 0; j < slices; ++j) {
      const double other = (j + 0.5) * thickness / slices;
      sum += std::exp(-(z + other) / depth) * fitting(above, std::min(z, other)) *
             fitting(below, thickness - std::max(z, other));
    }
  }
  EXPECT_LT(worst_share(fourier_signal(stack), {sum / (wronskian * light * light)}), 2e-5);

  Stack endless = stack;
  endless.layers = {stack.layers[0], stack.layers[2]};
  stack.layers[1] = {"film", solid, 40 * depth};
  EXPECT_LT(worst_share(fourier_signal(endless), fourier_signal(stack)), 1e-9);
}

TEST(Conductors, AScanIsItsOffsetsOneByOne) {
  for (const Timing& timing :
       {Timing{Timing::Kind::frequency, {1e5, 1e6}}, Timing{Timing::Kind::tdtr, {-1e-10, 1e-9}, 1e6, 8e7}}) {
    const Signal scan = fourier_signal(half_space(timing, {1, 2e-6}, {1e-6, {-2e-6, 1e-6, 4e-6}, false, 1e-6}));
    Signal singly;
    for (const double offset : {3e-6, 0.0, 3e-6})
      for (const Complex& value : fourier_signal(half_space(timing, {1, 2e-6}, {1e-6, {offset}})))
        singly.push_back(value);
    EXPECT_LT(worst_share(scan, singly), 1e-6);
  }
}

TEST(Conductors, APulseWithADurationIsTheSumOverShortOnes) {
  constexpr double deviation = 2e-10;
  for (const Timing::Kind kind : {Timing::Kind::pulse, Timing::Kind::tdtr}) {
    Stack stack = stack_of(metal_on_glass, {"layer.1.absorption_depth=30nm"});
    stack.timing = {kind, {-3e-10, 0, 2e-10, 2e-9}, 1e3, 1e7, deviation * std::sqrt(8 * std::log(2))};
    const Signal smeared = fourier_signal(stack);
    // The times since the short pulses crowd towards zero, where the signal is steep.
    Stack sharp = stack;
    sharp.timing = {kind, {-1e-9}, 1e3, 1e7};
    const double earlier = kind == Timing::Kind::tdtr ? fourier_signal(sharp)[0].real() : 0,
                 step = std::sqrt(4e-9) / 60;
    sharp.timing.abscissae.clear();
    for (int n = 0; n < 60; ++n) sharp.timing.abscissae.push_back(std::pow((n + 0.5) * step, 2) + (n < 2 ? 1e-12 : 0));
    const Signal singly = fourier_signal(sharp);
    for (std::size_t at = 0; at < smeared.size(); ++at) {
      double sum = earlier;
      for (int n = 0; n < 60; ++n)
        sum += (singly[n].real() - earlier) * 2 * (n + 0.5) * step * step / (std::sqrt(2 * pi) * deviation) *
               std::exp(-std::pow((stack.timing.abscissae[at] - sharp.timing.abscissae[n]) / deviation, 2) / 2);
      EXPECT_NEAR(smeared[at].real() / sum, 1, 2e-3) << at;
    }
  }
}

/// The temperature of the top cell after a pulse of 1 J/m², under a grating. The cells grow with depth, and the
/// equations between them are solved exactly in time: as Σ weight · exp(−rate · t).
std::vector<std::pair<double, double>> cooling_on_a_grid(const Stack& stack, double k) {
  std::vector<double> heat, losses, resistances = {0};
  for (const Layer& layer : stack.layers) {
    const Matrix3& own = layer.conductor.conductivity;
    for (int n = 0; n < (std::isinf(layer.thickness) ? 110 : 20); ++n) {
      const double size = std::isinf(layer.thickness) ? 2e-9 * std::pow(1.07, n) : layer.thickness / 20;
      heat.push_back(layer.conductor.specific_heat * size);
      losses.push_back(own(0, 0) * k * k * size);
      resistances.back() += size / (2 * own(2, 2));
      resistances.push_back(size / (2 * own(2, 2)));
    }
    resistances.back() += 1 / layer.conductance;
  }
  Eigen::MatrixXd rates = Eigen::MatrixXd::Zero(std::ssize(heat), std::ssize(heat));
  for (long n = 0; n < rates.rows(); ++n) {
    rates(n, n) += losses[n] / heat[n];
    if (n == 0) continue;
    rates(n, n) += 1 / (resistances[n] * heat[n]);
    rates(n - 1, n - 1) += 1 / (resistances[n] * heat[n - 1]);
    rates(n, n - 1) = -1 / (resistances[n] * std::sqrt(heat[n] * heat[n - 1]));
  }
  const Eigensystem system = eigensystem(rates);
  std::vector<std::pair<double, double>> terms;
  for (long n = 0; n < rates.rows(); ++n)
    terms.emplace_back(system.values[n], std::pow(system.vectors(0, n), 2) / heat[0]);
  return terms;
}

TEST(Conductors, TdtrIsTheSumInTimeOverAllEarlierPulses) {
  Stack stack = stack_of(metal_on_glass);
  stack.timing = {Timing::Kind::tdtr, {-20e-12, 100e-12, 500e-12, 2e-9, 6e-9, 11e-9}, 9e6, 80e6};
  const double interval = 1 / stack.timing.repetition, width = stack.beam_width(), step = 0.125 / width;
  Signal expected(stack.timing.abscissae.size());
  for (int wave = 0; wave < 80; ++wave) {
    const double k = (wave + 0.5) * step,
                 weight = 1e-3 * interval * k * step * std::exp(-std::pow(k * width, 2) / 8) / (2 * pi);
    for (const auto& [rate, share] : cooling_on_a_grid(stack, k))
      for (std::size_t n = 0; const double delay : stack.timing.abscissae) {
        const Complex decay(rate, 2 * pi * stack.timing.modulation);
        expected[n++] += weight * share * std::exp(-decay * (delay > 0 ? delay : delay + interval)) /
                         (1.0 - std::exp(-decay * interval));
      }
  }
  EXPECT_LT(worst_share(fourier_signal(stack), expected), 1e-3);
}

}  // namespace
}  // namespace viscoheat::test
