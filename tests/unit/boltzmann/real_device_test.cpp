// Devices with conductors and contacts, and those that change in time.
#include "boltzmann/device/condenser.hpp"
#include "boltzmann/real_devices.hpp"
#include "boltzmann/samples/slab.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {

TEST_F(RealDevices, TwoFilmsAndAMetalResistInSeries) {
  const double conductance = ballistic / 2, film = path / Slab::film(film_gas, 1e-6).solve(path).flow.conductivity,
               resistance = 2 * film + path / (3 * kappa) + 3 * (1 / conductance - 0.5 / ballistic);
  const Device layers = device(1, "interval = [0, 3]",
                               conductor("metal", "interval = [1, 2]", 3) + joint("metal", "crystal", conductance) +
                                   fmt::format("[[boundary]]\npoint = 0\ntemperature = 121\nconductance = '{} "
                                               "W/m2K'\n[[boundary]]\npoint = 3\ntemperature = 120\n",
                                               conductance));
  EXPECT_NEAR(exact(layers, 1e-3).run.flows[0].currents[0] * resistance, 1, 1e-3);
}

// Rounding unbalances the currents by 1e-14 times the square of the size in free paths.
TEST_F(RealDevices, ALargeOneObeysFouriersLawWithItsInterfaces) {
  const Solution solution = solved(chip(1e4, "1", ""), 1e-2);
  for (const char* name : {"average_temperature", "probe_temperature", "highest_temperature"})
    EXPECT_NEAR(solution[name].values(0) - 120, solution[name + std::string("_fourier")].values(0) - 120, 3e-3) << name;
  EXPECT_NEAR(solution["heat_current"].values.sum() / solution["source_power"].values(0), -1, 1e-5);
  EXPECT_NEAR(solution["thermal_resistance"].values(0) / solution["thermal_resistance_fourier"].values(0), 1, 1e-2);
}

TEST_F(RealDevices, AContactKeepsItsConductanceWhateverTheModes) {
  SpringCrystal model = spring_crystal("mmm");
  model.mesh = {9, 9, 7};
  const Device heated = chip(1, "1", "");
  const Simplices simplices(heated.mesh, heated);
  const PhononGas whole = gas_in(heated, compact_relaxons(model, 40));
  const SweptModes few(
      Condenser(whole, {ProblemKind::device, simplices}, mirrors_at_walls(whole.mirrors, simplices)).with_pairs(100), 1,
      1e-3);
  const MomentLayout layout(few, simplices);
  int checked = 0;
  for (int n = 0; n < std::ssize(simplices.walls); ++n) {
    if (std::isinf(simplices.walls[n].conductance)) continue;
    const double area = simplices.normal_of(simplices.walls[n]).norm();
    EXPECT_NEAR((area / layout.passed_power(n) - area / (2 * few.specific_heat * layout.emittance[n])) *
                    simplices.walls[n].conductance,
                1, 1e-6);
    checked += layout.crossings[n].chances ? 1 : 0;
  }
  EXPECT_GT(checked, 0);
}

TEST_F(RealDevices, EnergyBalancesAtEveryTime) {
  const Solution solution = solved(
      chip(1, fmt::format("(t > {} && t < {})", lifetime / 2, lifetime),
           fmt::format("[transient]\nend = '{} s'\noutputs = 7\ninitial_temperature = '120 + x / 5'", 3 * lifetime)),
      0.3);
  const Eigen::MatrixXd& stored = solution["stored_energy"].values;
  EXPECT_NEAR(stored(0) / (capacity * path * path), 0.9 * (1 + 2 * 0.5), 1e-6);
  EXPECT_NEAR(solution["source_heat"].values(6) / (kappa / 2 * lifetime / 2), 1, 1e-5);
  for (long n = 1; n < 7; ++n)
    EXPECT_NEAR(
        (stored(n) - solution["heat_delivered"].values.col(n).sum() - solution["source_heat"].values(n)) / stored(0), 1,
        1e-5)
        << n;
}

TEST_F(RealDevices, ALargeOneFollowsFouriersLawOverSixDecadesAfterAFarShorterPulse) {
  const double size = 1e5 * path, time = capacity * size * size / kappa;
  const Device layers =
      device(1e5, "interval = [0, 2]",
             conductor("metal", "interval = [0, 1]", 3) + joint("metal", "crystal", kappa / size) +
                 fmt::format("[[boundary]]\npoint = 0\nheat_flux = '{0} * exp(-(t / {1} - 4)^2)'\n[[boundary]]\npoint "
                             "= 2\ntemperature = 120\n"
                             "[[average]]\nregion = 'metal'\n[[average]]\nregion = 'crystal'\n[transient]\noutputs = "
                             "'{2} s:{3} s:13log'",
                             2 * capacity * size / (std::sqrt(pi) * 1e-6 * time), 1e-6 * time, 1e-5 * time, 10 * time));
  const Solution solution = solved(layers, 1e-2);
  const Eigen::MatrixXd& averages = solution["average_temperature"].values;
  EXPECT_NEAR(averages(0, 0), 121, 1e-3);
  EXPECT_LT((averages - solution["average_temperature_fourier"].values).cwiseAbs().maxCoeff(), 3e-3);
}

// Two spots of heat, each with a course of its own, would be two terms. One that moves is many.
TEST_F(RealDevices, ASpotThatMovesIsTheSumOfItsTerms) {
  const Device moving =
      device(1, "interval = [0, 1]", "heat_source = 'exp(-(x - t)^2 * 10)'\n[transient]\nend = '1 s'");
  const std::vector<DriveTerm> terms = drive_terms(moving, fem::Space(moving.mesh, 1));
  for (const double time : {0.123, 0.5, 0.97})
    for (const double x : {0.1, 0.55}) {
      double sum = 0;
      for (const DriveTerm& term : terms)
        sum += term.course.at({time})[0] * (*moving.heat_source)({x * path, 0, 0}, term.pattern.time);
      EXPECT_NEAR(sum, std::exp(-10 * (x - time) * (x - time)), 1e-3);
    }
}

TEST_F(RealDevices, PeriodicHeatingIsTheSameBetweenMirrorsAndPeriodicWalls) {
  const auto response = [&](const char* walls) {
    const Device cell = device(2, "interval = [0, 1]",
                               fmt::format("probes = [[0.1]]\nheat_source = '{} * cos(2 * pi * x)'\nboundary = "
                                           "[{}]\n[frequency]\nfrequencies = '{} Hz:{} Hz:8log'",
                                           kappa / (path * path), walls, 0.01 / lifetime, 1 / lifetime));
    const Solution solution = solved(cell, 2e-3);
    return std::pair(solution["probe_temperature_amplitude"].values, solution["probe_temperature_phase"].values);
  };
  const auto mirrored = response("{ point = 0, slip_length = 'inf' }, { point = 1, slip_length = 'inf' }"),
             periodic = response("{ point = 0, periodic = 'end' }, { name = 'end', point = 1 }");
  for (long n = 0; n < 8; ++n) {
    EXPECT_NEAR(periodic.first(n) / mirrored.first(n), 1, 2e-3);
    EXPECT_NEAR(periodic.second(n), mirrored.second(n), 2e-3);
    EXPECT_LT(mirrored.second(n), n > 0 ? mirrored.second(n - 1) : 0);
  }
}

TEST_F(RealDevices, AConductanceThatNoCrystalHasIsRefused) {
  const Device layers = device(1, "interval = [0, 2]",
                               conductor("metal", "interval = [0, 1]", 3) + joint("metal", "crystal", 2.1 * ballistic) +
                                   "[[boundary]]\npoint = 0\ntemperature = 121");
  EXPECT_TRUE(fails_with("more than the crystal's phonons can carry", [&] { exact(layers, 1e-2); }));
}

TEST(RationalFit, GivesADampedWaveAndDiffusionInTimeFromAFewRates) {
  using Rate = RationalFit::Rate;
  std::vector<Rate> rates;
  Eigen::MatrixXd samples(2, 32);
  for (long n = 0; n < 16; ++n) {
    const Rate s = rates.emplace_back(1, std::sinh(0.4 * static_cast<double>(n))),
               wave = 20.0 / ((s + 2.0) * (s + 2.0) + 400.0), spread = 1.0 / std::sqrt(s);
    samples.middleCols(2 * n, 2) << wave.real(), wave.imag(), spread.real(), spread.imag();
  }
  const std::vector<double> times = {0.1, 0.35, 1};
  const TimeCourse impulse;
  const Eigen::MatrixXd found = product(
      samples, RationalFit(rates, Eigen::VectorXd::Ones(16), samples)
                   .shares_in_time([&](Rate pole) { return impulse.filtered(pole, times); }, impulse.at(times)));
  for (long n = 0; const double time : times) {
    EXPECT_NEAR(found(0, n), std::exp(-2 * time) * std::sin(20 * time), 1e-4);
    EXPECT_NEAR(found(1, n++), 1 / std::sqrt(pi * time), 1e-3);
  }
}

}  // namespace viscoheat::test
