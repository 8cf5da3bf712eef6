// A layer of crystal, against the other solvers of the Boltzmann equation and against a solution with every mode.
#include "algebra/axes.hpp"
#include "algebra/products.hpp"
#include "boltzmann/gases.hpp"
#include "boltzmann/samples/grating.hpp"
#include "boltzmann/samples/slab.hpp"
#include "stacks.hpp"

namespace viscoheat::test {
namespace {

/// A crystal, turned so that its faces are mirror planes or are none.
struct CutCrystal {
  CutCrystal(const char* laue_class, const Matrix3& axes)
      : relaxons(compact_relaxons(spring_crystal(laue_class))),
        layer(relaxons, 0, axes, {}, {}),
        path(layer.conductor.conductivity(2, 2) / layer.flux.ballistic()),
        lifetime(path * layer.conductor.specific_heat / layer.flux.ballistic() / 4) {}

  Stack bare(double thickness, double depth, Pump pump, Timing timing) const {
    return {.temperature = gas_temperature,
            .layers = {{.name = "crystal", .thickness = thickness}},
            .absorption_depth = depth,
            .crystal = 0,
            .axes = layer.axes,
            .pump = pump,
            .probe = {pump.radius},
            .timing = std::move(timing)};
  }
  Stack coated(double thickness, Pump pump, Timing timing) const {
    Stack stack = bare(thickness, 0, pump, std::move(timing));
    stack.layers.insert(stack.layers.begin(), {"metal", {1e4 * Matrix3::Identity(), 1}, 1e-9});
    stack.absorption_depth.reset();
    stack.crystal = 1;
    return stack;
  }
  Signal signal(const Stack& stack, double tolerance) const {
    Reporter silent;
    const Prediction prediction(stack, &relaxons, tolerance, silent);
    return prediction.signal(prediction.stack());
  }
  /// The first axis is x, and the second is the normal.
  PhononGas gas() const {
    return phonon_gas(relaxons, 0, axes_along(layer.axes.row(0), Vector3(layer.axes.row(2))), 2, {});
  }

  Relaxons relaxons;
  CrystalLayer layer;
  double path, lifetime;
};

const std::array<CutCrystal, 2>& cuts() {
  static const std::array<CutCrystal, 2> both = {CutCrystal("mmm", Matrix3::Identity()),
                                                 CutCrystal("-1", axes_along({1, 0.3, -0.4}, Vector3(0.2, 1, 0.5)))};
  return both;
}

/// The equations with a coordinate for each pair of modes. A mode that rests is given a very little speed.
struct EveryMode {
  EveryMode(const PhononGas& gas, double k, Complex s)
      : pairs(gas.size()), heat(2 * pairs), speed(2 * pairs), rates(2 * pairs, 2 * pairs) {
    const auto collisions = [&](const InScattering& part) -> Eigen::MatrixXd {
      return Eigen::MatrixXd(gas.rates.asDiagonal()) - outer_product(product(part.basis, part.kernel), part.basis);
    };
    const Eigen::MatrixXd even = collisions(gas.even), odd = collisions(gas.odd);
    const auto sign = [&](long n) { return n < pairs ? 1.0 : -1.0; };
    for (long i = 0; i < 2 * pairs; ++i) {
      for (long j = 0; j < 2 * pairs; ++j)
        rates(i, j) = (even(i % pairs, j % pairs) + sign(i) * sign(j) * odd(i % pairs, j % pairs)) / 2;
      rates(i, i) += s + Complex(0, k * sign(i) * gas.velocity(i % pairs, 0));
      heat[i] = gas.heat[i % pairs] / std::sqrt(2);
      speed[i] = sign(i) * (std::abs(gas.velocity(i % pairs, 1)) < 1e-3 ? 1e-3 : gas.velocity(i % pairs, 1));
    }
  }

  long pairs;
  Eigen::VectorXd heat, speed;
  Eigen::MatrixXcd rates;
};

/// A membrane that absorbs light, by flying each mode through cells in which its source is even. The sources are
/// iterated, which converges since the rate s is high.
Complex membrane_by_sweeps(const EveryMode& modes, double thickness, double depth) {
  constexpr int cells = 100;
  const long count = 2 * modes.pairs;
  const double step = thickness / cells, total = modes.heat.squaredNorm();
  Eigen::MatrixXcd arriving = -modes.rates, field = Eigen::MatrixXcd::Zero(count, cells);
  arriving.diagonal().setZero();
  Eigen::VectorXd light(cells);
  for (int n = 0; n < cells; ++n) light[n] = std::exp(-(n + 0.5) * step / depth);
  light /= light.sum();
  std::array<Complex, 2> walls = {};
  Complex reading = 0;
  for (Complex before = 1; std::abs(reading - before) > 1e-7 * std::abs(reading);) {
    before = std::exchange(reading, 0);
    const Eigen::MatrixXcd sources = complex_product(arriving, field);
    std::array<Complex, 2> fluxes = {};
    for (long i = 0; i < count; ++i) {
      const int from = modes.speed[i] > 0 ? 0 : 1;
      const Complex opacity = modes.rates(i, i) * step / std::abs(modes.speed[i]), passed = std::exp(-opacity);
      Complex value = modes.heat[i] * walls.at(from);
      for (int n = 0; n < cells; ++n) {
        const int cell = from == 0 ? n : cells - 1 - n;
        const Complex local = (sources(i, cell) + modes.heat[i] * light[cell] / (total * step)) / modes.rates(i, i);
        field(i, cell) = local + (value - local) * (1.0 - passed) / opacity;
        value = local + (value - local) * passed;
        reading += light[cell] * modes.heat[i] * field(i, cell) / total;
      }
      fluxes.at(1 - from) += modes.heat[i] * std::abs(modes.speed[i]) * value;
    }
    for (int side = 0; side < 2; ++side)
      walls.at(side) = 2.0 * fluxes.at(side) / modes.heat.cwiseAbs2().dot(modes.speed.cwiseAbs());
  }
  return reading;
}

TEST(CrystalLayer, AGratingOnAMembraneIsThatOfEveryModeSweptThroughItsDepth) {
  for (const CutCrystal& cut : cuts()) {
    const double thickness = cut.path, period = 3 * cut.path, frequency = 0.5 / cut.lifetime;
    const Stack stack = cut.bare(thickness, thickness / 3, {.period = period}, {Timing::Kind::frequency, {frequency}});
    const EveryMode modes(cut.gas(), 2 * pi / period, {0, 2 * pi * frequency});
    EXPECT_LT(worst_share(cut.signal(stack, 1e-4), {membrane_by_sweeps(modes, thickness, thickness / 3)}), 5e-4);
  }
}

TEST(CrystalLayer, AFoldedGasHasTheSpectrumOfItsCrystal) {
  for (const CutCrystal& cut : cuts()) {
    const FoldedGas gas = folded(cut.gas(), 1e-6, INFINITY);
    for (const double share : {0.6, 0.8, 1.0}) {
      const double limit = share * 1.001 * gas.frequencies.maxCoeff();
      double expected = 0, kept = 0;
      for_each_mode(cut.relaxons.phonons, gas_temperature, [&](const ThermalMode& mode) {
        if (mode.point.frequency[mode.band] < limit) expected += mode.point.weight * mode.a * mode.a;
      });
      for (long n = 0; n < gas.size(); ++n)
        if (gas.frequencies[n] < limit) kept += gas.heat[n] * gas.heat[n];
      EXPECT_NEAR(kept / expected, 1, 1e-10) << share;
    }
  }
}

TEST(ResponseTable, FollowsAnyNumberOfLoads) {
  const auto solver = [](double k, Complex s) {
    Ports ratios;
    for (int load = 0; load < 7; ++load) ratios.push_back(1.0 + 1.0 / (std::sqrt(s) + k * k + (1.0 + load)));
    return ratios;
  };
  Coverage coverage{.width = 1, .top_speed = 1};
  for (int n = 0; n < 40; ++n) coverage.omegas.push_back(0.1 * std::pow(1.2, n));
  ResponseTable table(solver, coverage, 1);
  table.refine(1e-6);
  const Complex s(0, 2.345);
  const Ports found = ResponseTable::interpolated(table.stencil(0.77, false), table.ratios(s, false));
  ASSERT_EQ(found.size(), 7);
  for (int load = 0; load < 7; ++load) EXPECT_LT(std::abs(found[load] - solver(0.77, s)[load]), 1e-5) << load;
}

TEST(CrystalLayer, AWideSlowBeamGivesFouriersLaw) {
  for (const CutCrystal& cut : cuts()) {
    const double radius = 3e4 * cut.path, frequency = 1e-9 / cut.lifetime;
    const Timing timing{Timing::Kind::frequency, {frequency / 10, frequency, 10 * frequency}};
    for (Stack stack : {cut.coated(INFINITY, {1, radius}, timing), cut.bare(INFINITY, radius / 3, {1, radius}, timing),
                        cut.bare(radius, radius / 3, {1, radius}, timing)}) {
      stack.probe.offsets = {radius / 2};
      stack.layers.back().conductor = {rotated(streaming_conductivity(cut.relaxons), cut.layer.axes),
                                       cut.layer.conductor.specific_heat};
      EXPECT_LT(worst_share(cut.signal(stack, 1e-3), fourier_signal(stack)), 1e-3);
    }
  }
}

TEST(CrystalLayer, ASlowGratingInAMembraneDecaysWithTheConductivityOfARibbon) {
  const CutCrystal& cut = cuts()[0];
  for (const double thickness : {0.03 * cut.path, cut.path, 30 * cut.path}) {
    const double conductivity = Slab::ribbon(cut.gas(), 0, 1e-5).solve(thickness).flow.conductivity,
                 period = 1e4 * cut.path,
                 time = cut.layer.conductor.specific_heat / (conductivity * std::pow(2 * pi / period, 2));
    const Signal signal =
        cut.signal(cut.bare(thickness, INFINITY, {.period = period}, {Timing::Kind::pulse, {0, time, 2 * time}}), 1e-4);
    EXPECT_NEAR(signal[1].real() / signal[0].real(), std::exp(-1), 1e-4) << thickness / cut.path;
    EXPECT_NEAR(signal[2].real() / signal[0].real(), std::exp(-2), 1e-4) << thickness / cut.path;
  }
}

TEST(CrystalLayer, ASteadyFilmBetweenConductorsResistsAsAFilmBetweenBlackContacts) {
  for (const CutCrystal& cut : cuts())
    for (const double thickness : {0.01 * cut.path, cut.path, 100 * cut.path}) {
      const PhononGas gas = phonon_gas(cut.relaxons, 0, axes_along(cut.layer.axes.row(2)), 1, {});
      const double resistance = thickness / Slab::film(gas, 1e-5).solve(thickness).flow.conductivity;
      Stack stack = cut.coated(thickness, {.period = 1}, {Timing::Kind::frequency, {1}});
      stack.layers.push_back({"sink", {1e15 * Matrix3::Identity(), 1e15}});
      EXPECT_LT(worst_share(cut.signal(stack, 1e-4), {resistance}), 2e-4) << thickness / cut.path;

      // A conductance at its limit is the black contact, and each lower one adds the difference of the resistances.
      stack.layers[0].conductance = 2 * cut.layer.flux.ballistic();
      stack.layers[1].conductance = cut.layer.flux.ballistic();
      EXPECT_LT(worst_share(cut.signal(stack, 1e-4), {resistance + 0.5 / cut.layer.flux.ballistic()}), 2e-4);
      stack.layers[1].conductance *= 2.01;
      EXPECT_TRUE(fails_with("more than the crystal's phonons can carry", [&] { cut.signal(stack, 1e-4); }));
    }
}

TEST(CrystalLayer, AGratingThatIsAbsorbedVeryDeepIsThatOfTheBulk) {
  for (const CutCrystal& cut : cuts()) {
    const double period = 2 * cut.path;
    const std::vector<double> times = {
        0, 0.2 * cut.lifetime, 0.5 * cut.lifetime, cut.lifetime, 2 * cut.lifetime, 5 * cut.lifetime};
    const GratingPace pace(cut.relaxons.phonons, gas_temperature, cut.layer.axes.row(0),
                           cut.layer.conductor.conductivity(0, 0));
    const ExponentialSum bulk =
        exact_grating(phonon_gas(cut.relaxons, 0, cut.layer.axes, 1, {}), pace, period, times, 1e-6).signal;
    const Signal signal =
        cut.signal(cut.bare(INFINITY, 1e5 * cut.path, {.period = period}, {Timing::Kind::pulse, times}), 1e-4);
    for (std::size_t n = 0; n < times.size(); ++n)
      EXPECT_NEAR(signal[n].real() / signal[0].real(), bulk(times[n]), 2e-4) << n;
  }
}

TEST(CrystalLayer, AFitFindsTheConductanceAndTheThicknessThatMadeItsData) {
  const CutCrystal& cut = cuts()[0];
  Stack stack = cut.coated(3 * cut.path, {.period = 30 * cut.path}, {Timing::Kind::frequency, {}});
  for (int n = 0; n < 8; ++n) stack.timing.abscissae.push_back(1e-3 * std::pow(2, n) / cut.lifetime);
  stack.layers[0] = {"metal", cut.layer.conductor, cut.path, cut.layer.flux.ballistic()};
  StackTask task{{stack},
                 1e-4,
                 {{{record_of(phase_reading, cut.signal(stack, 1e-5))}}},
                 "layer.metal.conductance,layer.2.thickness"};
  task.stacks[0].layers[0].conductance *= 0.6;
  task.stacks[0].layers[1].thickness *= 1.3;
  Reporter silent;
  const Fit fit = *solve_stack(task, &cut.relaxons, silent).fit;
  EXPECT_NEAR(fit.values[0] / stack.layers[0].conductance, 1, 2e-3);
  EXPECT_NEAR(fit.values[1] / stack.layers[1].thickness, 1, 2e-3);
}

/// A film of crystal between two metals, at a few frequencies.
Stack sandwich(const CutCrystal& cut) {
  Stack stack = cut.coated(cut.path, {.period = 5 * cut.path}, {Timing::Kind::frequency, {}});
  for (int n = 0; n < 6; ++n) stack.timing.abscissae.push_back(3e-3 * std::pow(2.5, n) / cut.lifetime);
  stack.layers[0] = {"metal", cut.layer.conductor, cut.path / 3, cut.layer.flux.ballistic() / 2};
  stack.layers[1].conductance = cut.layer.flux.ballistic() / 3;
  stack.layers.push_back({"base", cut.layer.conductor});
  return stack;
}

TEST(Contacts, OneChanceForAllModesIsTheGreyContact) {
  for (const CutCrystal& cut : cuts()) {
    Stack stack = sandwich(cut);
    const Signal grey = cut.signal(stack, 1e-4);
    stack.layers[0] = {"metal", cut.layer.conductor, cut.path / 3, INFINITY, {ContactLaw::Kind::formula, "0.4"}};
    stack.layers[1].contact = {ContactLaw::Kind::formula, "2 / 7"};
    EXPECT_LT(worst_share(cut.signal(stack, 1e-4), grey), 1e-4);
    stack.layers[1].contact.formula = "omega / 1e12";
    EXPECT_TRUE(fails_with("must be from 0 to 1", [&] { cut.signal(stack, 1e-2); }));
  }
}

/// The temperature of a metal that gives a unit flux to a film, whose other face is on a metal that stays cold. Each
/// mode is flown as in `membrane_by_sweeps`, and the walls follow the definition of a contact.
Complex film_by_sweeps(const EveryMode& modes, const std::array<Eigen::VectorXd, 2>& chances, double thickness) {
  constexpr int cells = 100;
  const long count = 2 * modes.pairs;
  Eigen::MatrixXcd arriving = -modes.rates, field = Eigen::MatrixXcd::Zero(count, cells);
  arriving.diagonal().setZero();
  std::array<Complex, 2> walls = {};
  Complex flux = 0;
  for (Complex before = 1; std::abs(flux - before) > 1e-7 * std::abs(flux);) {
    before = std::exchange(flux, 0);
    const Eigen::MatrixXcd sources = complex_product(arriving, field);
    std::array<Complex, 2> refused = {}, room = {};
    for (long i = 0; i < count; ++i) {
      const int from = modes.speed[i] > 0 ? 0 : 1;
      const double own = chances.at(from)[i % modes.pairs], other = chances.at(1 - from)[i % modes.pairs],
                   carried = modes.heat[i] * std::abs(modes.speed[i]);
      const Complex opacity = modes.rates(i, i) * thickness / (cells * std::abs(modes.speed[i])),
                    passed = std::exp(-opacity);
      Complex value = modes.heat[i] * (own * (1 - from) + (1 - own) * walls.at(from));
      if (from == 0) flux += carried * value;
      for (int n = 0; n < cells; ++n) {
        const int cell = from == 0 ? n : cells - 1 - n;
        const Complex local = sources(i, cell) / modes.rates(i, i);
        field(i, cell) = local + (value - local) * (1.0 - passed) / opacity;
        value = local + (value - local) * passed;
      }
      if (from == 1) flux -= carried * value;
      refused.at(1 - from) += (1 - other) * carried * value;
      room.at(1 - from) += (1 - other) * carried * modes.heat[i];
    }
    walls = {refused[0] / room[0], refused[1] / room[1]};
  }
  return 1.0 / flux;
}

TEST(LongContacts, TwoThatChooseTheirModesAreAsWithEveryModeSwept) {
  for (const CutCrystal& cut : cuts()) {
    const double period = 3 * cut.path, frequency = 0.3 / cut.lifetime, thickness = cut.path / 3;
    const PhononGas gas = cut.gas();
    Stack stack = cut.coated(thickness, {.period = period}, {Timing::Kind::frequency, {frequency}});
    stack.layers[0] = {"metal",
                       {Vector3(1e-9, 1e-9, 1e9).asDiagonal(), 1e-3},
                       1e-9,
                       cut.layer.flux.ballistic() / 2,
                       {ContactLaw::Kind::low_pass}};
    stack.layers[1].contact = {ContactLaw::Kind::formula, "omega / (omega + 2e13)"};
    stack.layers.push_back({"sink", {1e15 * Matrix3::Identity(), 1e15}});
    const Eigen::ArrayXd omega = gas.frequencies;
    const Eigen::VectorXd top = 1 / (1 + (omega / cut.layer.flux.cutoff(stack.layers[0].conductance)).pow(12)),
                          bottom = omega / (omega + 2e13);
    const EveryMode modes(gas, 2 * pi / period, {0, 2 * pi * frequency});
    EXPECT_LT(worst_share(cut.signal(stack, 1e-4), {film_by_sweeps(modes, {top, bottom}, thickness)}), 5e-4);
  }
}

/// Counts the solutions of a crystal.
struct Solutions : Warnings {
  void progress(std::string_view /*task*/, double fraction) override { count += fraction == 0 ? 1 : 0; }
  int count = 0;
};

TEST(Contacts, AFitOfALowPassSolvesTheCrystalOnceAndStopsAtItsBound) {
  const CutCrystal& cut = cuts()[0];
  Stack stack = sandwich(cut);
  stack.layers[1].thickness = 20 * cut.path;
  stack.pump.period *= 10;
  stack.layers[0].contact.kind = ContactLaw::Kind::low_pass;
  const double truth = stack.layers[0].conductance;
  StackTask task{{stack}, 1e-3, {{{record_of(phase_reading, cut.signal(stack, 1e-4))}}}, "layer.1.conductance"};
  task.stacks[0].layers[0].conductance *= 30;
  Solutions solutions;
  const Fit fit = *solve_stack(task, &cut.relaxons, solutions).fit;
  EXPECT_EQ(solutions.count, 1);
  EXPECT_NEAR(fit.values[0] / truth, 1, 3e-3);

  stack.layers[0].conductance = INFINITY;
  stack.layers[1].conductor = cut.layer.conductor;
  task.sweeps = {{{record_of(phase_reading, fourier_signal(stack))}}};
  EXPECT_DOUBLE_EQ(solve_stack(task, &cut.relaxons, solutions).fit->values[0], 2 * cut.layer.flux.ballistic());
  EXPECT_TRUE(solutions.mention("ends on its bound")) << solutions.text;
}

TEST(BuriedLight, ACrystalAboveTheAbsorberIsOneBelowItTurnedOver) {
  const CutCrystal& cut = cuts()[1];
  Stack below = sandwich(cut);
  below.layers[0].thickness = 1e-10;
  below.layers[0].conductor.conductivity(2, 2) *= 1e6;
  below.layers[0].contact.kind = ContactLaw::Kind::low_pass;
  Stack above = below;
  std::reverse(above.layers.begin(), above.layers.end());
  for (std::size_t n = 0; n < 3; ++n) {
    above.layers[n].conductance = n < 2 ? below.layers[1 - n].conductance : INFINITY;
    above.layers[n].contact = n < 2 ? below.layers[1 - n].contact : ContactLaw();
  }
  above.absorber = 2;
  above.axes.bottomRows<2>() *= -1;
  EXPECT_LT(worst_share(cut.signal(above, 1e-3), cut.signal(below, 1e-3)), 1e-4);
}

TEST(BuriedLight, AThickCrystalUnderACoverGivesFouriersLawAndAThinOneIsTheSameEitherWayUp) {
  const CutCrystal& cut = cuts()[0];
  Stack stack = sandwich(cut);
  stack.absorber = 1;
  stack.absorption_depth = INFINITY;
  Stack turned = stack;
  std::swap(turned.layers[0].conductance, turned.layers[1].conductance);
  stack.layers[0].thickness = turned.layers[0].thickness = INFINITY;
  stack.layers[0].contact.kind = turned.layers[1].contact.kind = ContactLaw::Kind::low_pass;
  EXPECT_LT(worst_share(cut.signal(turned, 1e-4), cut.signal(stack, 1e-4)), 2e-4);

  const double size = 1e4 * cut.path;
  stack.layers[1].conductor = {streaming_conductivity(cut.relaxons), cut.layer.conductor.specific_heat};
  stack.layers[1].thickness = size;
  stack.absorption_depth = size / 2;
  stack.pump.period = 10 * size;
  stack.timing.abscissae = {1e-9 / cut.lifetime, 1e-8 / cut.lifetime};
  EXPECT_LT(worst_share(cut.signal(stack, 1e-3), fourier_signal(stack)), 1e-3);
}

}  // namespace
}  // namespace viscoheat::test
