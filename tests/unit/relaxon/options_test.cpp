// Thinning, added rates, accumulations and the automatic mesh.
#include <omp.h>

#include "algebra/linear_algebra.hpp"
#include "import/shengbte/fourphonon.hpp"
#include "phonon/automatic_mesh.hpp"
#include "relaxon/solve.hpp"
#include "support/brute_force.hpp"
#include "support/expect.hpp"
#include "support/springs.hpp"
#include "transport/accumulation.hpp"
#include "transport/from_relaxons.hpp"

namespace viscoheat::test {
namespace {

constexpr double option_smearing = 0.25 * terahertz, option_temperature = 120;

Relaxons relaxons_of(const Crystal& crystal, const RelaxonSettings& settings) {
  Reporter silent;
  return find_relaxons(crystal, settings, Ranks(), silent);
}

/// Whether each component is within its error of the expected one, but for rounding.
template <typename Tensor>
bool within(const Tensor& actual, const Tensor& expected, const Tensor& error) {
  return ((actual - expected).cwiseAbs() - error).template maxCoeff<Eigen::PropagateNaN>() <=
         1e-7 * expected.maxCoeff();
}

/// A rate that has the symmetry of any orthorhombic cell.
double smooth_rate(double omega, const Vector3& q, double temperature) {
  return 1e-16 * omega * omega * (4 + (2 * pi * q.array()).cos().sum()) * std::pow(temperature / 100, 2);
}

TabulatedRates smooth_table(const Crystal& crystal, int divisions) {
  const long points = std::lround(std::pow(divisions, 3));
  const Eigen::MatrixXd empty(3 * crystal.structure.size(), points);
  TabulatedRates table{{Vector3i::Constant(divisions), {}}, {{100, empty, empty}, {200, empty, empty}}};
  for (int n = 0; n < points; ++n) {
    const Vector3 q =
        table.mesh.addresses.emplace_back(n % divisions, n / divisions % divisions, n / divisions / divisions)
            .cast<double>() /
        divisions;
    const Eigen::VectorXd frequencies = frequencies_at(crystal, q);
    for (RatesAtTemperature& at : table.tables)
      for (long band = 0; band < frequencies.size(); ++band) {
        at.frequencies(band, n) = frequencies[band];
        at.rates(band, n) = smooth_rate(frequencies[band], q, at.temperature);
      }
  }
  return table;
}

}  // namespace

TEST(Thinning, TheErrorIsWithinTwiceItsEstimateWhichIsNotIdle) {
  for (const char* laue_class : {"-1", "4/m", "6/mmm", "m-3m"}) {
    const SpringCrystal& model = spring_crystal(laue_class);
    RelaxonSettings settings{model.mesh + Vector3i::Constant(2), option_smearing, {60, 300}};
    const std::vector<Material> whole = materials_from(relaxons_of(model.crystal, settings));
    double largest_share = 0;
    for (const long seed : {1, 2, 3}) {
      settings.thinning = Thinning{100, seed};
      Reporter silent;
      const Coefficients sample = coefficients_from(relaxons_of(model.crystal, settings), silent);
      for (std::size_t n = 0; n < whole.size(); ++n) {
        SCOPED_TRACE(fmt::format("{}, seed {}, {} K", laue_class, seed, whole[n].temperature));
        const Material &found = sample.materials[n], &error = sample.errors[n];
        EXPECT_TRUE(within<Matrix3>(found.conductivity, whole[n].conductivity, 2 * error.conductivity));
        EXPECT_TRUE(within<Tensor4::Pairs>(found.viscosity.pairs, whole[n].viscosity.pairs, 2 * error.viscosity.pairs));
        EXPECT_TRUE(
            within<Matrix3>(found.momentum_dissipation, whole[n].momentum_dissipation, 2 * error.momentum_dissipation));
        largest_share = std::max(
            largest_share, std::abs(found.conductivity(0, 0) - whole[n].conductivity(0, 0)) / error.conductivity(0, 0));
      }
    }
    EXPECT_GT(largest_share, 0.15);
  }
}

TEST(Thinning, TheSampleDependsOnTheSeedAndNotOnTheThreads) {
  const auto conductivity_with = [](int threads, long seed) {
    const int before = omp_get_max_threads();
    omp_set_num_threads(threads);
    const Relaxons relaxons = relaxons_of(
        spring_crystal("mmm").crystal,
        {.mesh = {7, 7, 7}, .smearing = option_smearing, .temperatures = {100}, .thinning = Thinning{60, seed}});
    omp_set_num_threads(before);
    return conductivity(relaxons.spectra[0]);
  };
  const Matrix3 alone = conductivity_with(1, 5);
  EXPECT_LT(relative_error(conductivity_with(3, 5), alone), 1e-10);
  EXPECT_GT(relative_error(conductivity_with(1, 6), alone), 1e-5);
}

TEST(AddedRates, BothSolversAgreeWithTheUnblockedMatrix) {
  const SpringCrystal& model = spring_crystal("-3");
  const BruteForce plain = brute_force(model.crystal, model.mesh, option_smearing, option_temperature);
  RelaxonSettings settings{model.mesh, option_smearing, {option_temperature}};
  settings.added.formula = "1e-16 * omega^2 * T / 120 + 2e10";
  const Relaxons ritz = relaxons_of(model.crystal, settings);

  const Mesh mesh(model.crystal.structure.reciprocal(), model.mesh,
                  laue_group(space_group(model.crystal.structure), model.mesh));
  const long size = plain.projected.rows(), bands = ritz.phonons.bands();
  Eigen::VectorXd rates(size), energy(size), momentum(size);
  for (long row = 0; row < size; ++row) {
    const int point = static_cast<int>((row + 3) / bands);
    const double omega = ritz.phonons.points[mesh.star_of(point)].frequency[(row + 3) % bands];
    rates[row] = 1e-16 * omega * omega + 2e10;
    energy[row] = omega * fluctuation(omega, option_temperature);
    momentum[row] = std::pow(fluctuation(omega, option_temperature), 2) *
                    (std::pow(mesh.wavevector(point).x(), 2) + mesh.variance(point)(0, 0));
  }
  const Eigen::VectorXd lost = rates.cwiseProduct(energy);
  Eigen::MatrixXd matrix = plain.projected;
  matrix.diagonal() += rates;
  for (long column = 0; column < size; ++column) matrix.col(column) -= lost[column] / energy.dot(lost) * lost;
  const Eigen::VectorXd expected = eigensystem(matrix).values.tail(size - 1);

  settings.dense = true;
  const Relaxons complete = relaxons_of(model.crystal, settings);
  for (long n = 0; n < expected.size(); ++n)
    ASSERT_NEAR(expected[n] * complete.spectra[0].relaxons.at(n).lifetime, 1, 1e-8);
  const Material by_iteration = materials_from(ritz)[0], by_spectrum = materials_from(complete)[0];
  EXPECT_LT(relative_error(by_iteration.conductivity, by_spectrum.conductivity), 1e-7);
  EXPECT_LT(relative_error(by_iteration.viscosity.pairs, by_spectrum.viscosity.pairs), 1e-7);
  EXPECT_NEAR((by_iteration.momentum_dissipation(0, 0) - plain.material.momentum_dissipation(0, 0)) /
                  (rates.dot(momentum) / momentum.sum()),
              1, 1e-7);
}

TEST(AddedRates, ATableIsInterpolatedToAnotherMeshAndTemperature) {
  const Crystal& crystal = spring_crystal("mmm").crystal;
  const RateSources sources{smooth_table(crystal, 12)};
  const Vector3i divisions(13, 7, 5);
  const Mesh mesh(crystal.structure.reciprocal(), divisions, laue_group(space_group(crystal.structure), divisions));
  const Phonons phonons = phonons_on(mesh, crystal);
  std::vector<Vector3> places;
  for (const Star& star : mesh.stars()) places.push_back(mesh.fractional(star.point));
  const Eigen::MatrixXd rates = added_rates(sources, crystal, places, phonons, {150}).front();
  for_each_mode(phonons, 150, [&](const ThermalMode& mode) {
    const Vector3 q = mesh.fractional(mesh.stars()[mode.star].point);
    EXPECT_NEAR(rates(mode.band, mode.star) / smooth_rate(mode.point.frequency[mode.band], q, 150), 1, 0.08) << q;
  });
  EXPECT_TRUE(fails_with("not at 300 K", [&] { added_rates(sources, crystal, places, phonons, {300}); }));
  EXPECT_TRUE(fails_with("another crystal", [&] {
    added_rates({smooth_table(spring_crystal("m-3m").crystal, 4)}, crystal, places, phonons, {100});
  }));
  EXPECT_TRUE(fails_with("zero or more", [&] { added_rates({{}, "1e13 - omega"}, crystal, places, phonons, {100}); }));
}

TEST(AddedRates, FourPhononsFilesAreReadOrRefusedByName) {
  const std::string points = "1 1 1 0 0 0\n2 2 2 0.3333333333E+00 0 0\n3 4 1 0 0 0.5\n";
  EXPECT_EQ(parse_fourphonon_points(points + "4 5 2 0.3333333333 0 0.5\n").divisions, Vector3i(3, 1, 2));
  EXPECT_TRUE(fails_with("cut short", [&] { parse_fourphonon_points(points); }));
  const RatesAtTemperature table = parse_fourphonon_rates("0 0\n1 0.1\n0 0\n2 0.2\n0 0\n3 0.3\n", 2, 300);
  EXPECT_DOUBLE_EQ(table.frequencies(1, 1), 2e12);
  EXPECT_DOUBLE_EQ(table.rates(2, 1), 3e11);
  EXPECT_TRUE(fails_with("point 2 is listed twice", [&] { parse_fourphonon_points(points + "4 2 2 0.333333 0 0\n"); }));
  EXPECT_TRUE(fails_with("all its rates are zero", [] { parse_fourphonon_rates("0 0\n1 0\n2 0\n", 1, 300); }));
  EXPECT_TRUE(fails_with("one for each band", [] { parse_fourphonon_rates("0 0\n1 0.1\n", 2, 300); }));
  EXPECT_TRUE(fails_with("line 2", [] { parse_fourphonon_rates("0 0\n1 -0.1\n", 2, 300); }));
}

TEST(Accumulation, EachEndsAtItsTotalInEveryLaueClass) {
  for (const SpringCrystal& model : spring_crystals())
    for (const bool dense : {false, true}) {
      SCOPED_TRACE(model.laue_class + (dense ? ", dense" : ""));
      const Relaxons relaxons = relaxons_of(model.crystal, {model.mesh, option_smearing, {option_temperature}, dense});
      const Material total = materials_from(relaxons)[0];
      for (const Abscissa abscissa : {Abscissa::frequency, Abscissa::mean_free_path}) {
        const Accumulation sums = accumulation(relaxons.phonons, relaxons.spectra[0], abscissa);
        EXPECT_LT(relative_error(sums.exact.back().conductivity, total.conductivity), 1e-9);
        EXPECT_LT(relative_error(sums.exact.back().viscosity.pairs, total.viscosity_asymmetric.pairs), 1e-9);
        EXPECT_LT(relative_error(sums.single_mode.back().conductivity, total.conductivity_sma), 1e-9);
        EXPECT_LT(relative_error(sums.single_mode.back().viscosity.pairs, total.viscosity_sma.pairs), 1e-9);
      }
    }
}

TEST(Accumulation, OneMeanFreePathForAllModesIsOneStep) {
  RelaxonSettings settings{{5, 5, 5}, option_smearing, {option_temperature}};
  settings.added.formula = "v / 1.5e-10 + 1e6";
  const Relaxons relaxons = relaxons_of(spring_crystal("mmm").crystal, settings);
  const Accumulation sums = accumulation(relaxons.phonons, relaxons.spectra[0], Abscissa::mean_free_path);
  for (const std::vector<Carried>* kind : {&sums.exact, &sums.single_mode}) {
    EXPECT_LT(kind->front().conductivity(0, 0), 0.05 * kind->back().conductivity(0, 0));  // up to 1 Å
    EXPECT_LT(sums.thresholds.back(), 1e-8);
    EXPECT_GT(kind->at(std::min<std::size_t>(4, kind->size() - 1)).conductivity(0, 0),
              0.95 * kind->back().conductivity(0, 0));  // 1.58 Å
  }
}

TEST(AutomaticMesh, KeepsTheSymmetryAndFollowsTheCell) {
  for (const SpringCrystal& model : spring_crystals()) {
    const std::vector<SymmetryOperation> group = space_group(model.crystal.structure);
    const Vector3i mesh = automatic_mesh(model.crystal);
    EXPECT_EQ(laue_group(group, mesh).size(), laue_group(group, Vector3i::Ones()).size());
    EXPECT_EQ(mesh.prod() % 2, 1);
    EXPECT_NEAR(std::cbrt(1.0 * automatic_mesh(model.crystal, 2).prod() / mesh.prod()), 2, 0.3);
  }
  Crystal tall = spring_crystal("4/mmm").crystal;
  tall.structure.lattice.col(2) *= 2;
  const Vector3i mesh = automatic_mesh(tall);
  EXPECT_NEAR(1.0 * mesh[0] / mesh[2], 2.2, 0.3);
  tall.thickness = 3 * angstrom;
  EXPECT_EQ(automatic_mesh(tall)[2], 1);
}

}  // namespace viscoheat::test
