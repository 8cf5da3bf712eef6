#include <gmock/gmock.h>

#include "algebra/axes.hpp"
#include "boltzmann/gases.hpp"
#include "boltzmann/samples/slab.hpp"
#include "comparison/samples_by_law.hpp"
#include "meshing/simplex.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using enum Comparison::Specimen;

Comparison compared(const Relaxons& relaxons, const Comparison& request) {
  Reporter silent;
  return compare_laws(relaxons, request, silent);
}

double exact_value(const Relaxons& relaxons, const Comparison& request) {
  return compared(relaxons, request).points[0].by(HeatLaw::boltzmann).value;
}

/// θ⁰ · exp(−(Ω + i k·v) t) θ⁰ by Taylor's series in short steps, with the whole matrix and grains of this size.
double dense_signal(const BruteForce& plain, const Vector3& wavevector, double grain_size, double time) {
  const VectorXd start = plain.energy.normalized();
  VectorXd streaming = start, grains = start;
  for (long n = 0; n < start.size(); ++n) {
    const Vector3 velocity = plain.heat_drive.row(n) / plain.energy[n];
    streaming[n] = wavevector.dot(velocity);
    grains[n] = velocity.norm() / grain_size;
  }
  const VectorXd loss = grains.cwiseProduct(start);
  const auto collide = [&](const VectorXd& f) -> VectorXd {
    const VectorXd scattered = plain.projected * f;
    return scattered + grains.cwiseProduct(f) - loss.dot(f) / loss.dot(start) * loss;
  };
  const int steps =
      1 + static_cast<int>(time * (plain.rates.maxCoeff() + grains.maxCoeff() + streaming.maxCoeff()) / 3);
  VectorXd real = start, imaginary = 0 * start;
  for (int step = 0; step < steps; ++step) {
    VectorXd x = real, y = imaginary;
    for (int order = 1; order < 25; ++order) {
      const double factor = -time / steps / order;
      const VectorXd next = factor * (collide(x) - streaming.cwiseProduct(y));
      y = factor * (collide(y) + streaming.cwiseProduct(x));
      real += x = next;
      imaginary += y;
    }
  }
  return start.dot(real);
}

constexpr double speed = 5000;

/// Modes of one speed and a free path of 1, in all directions by Gauss's rule. κ is a third of the speed.
PhononGas isotropic_gas() {
  const fem::Quadrature rule = fem::gauss_rule(1, 40);
  const long size = 2 * std::ssize(rule.weights);
  PhononGas gas{300,
                VectorXd(size),
                VectorXd::Constant(size, speed),
                VectorXd::Ones(size),
                MatrixXd(size, 2),
                {},
                VectorXd::Ones(size),
                {},
                {},
                {}};
  for (long n = 0; n < size; ++n) {
    const double root = rule.points[n / 2][1], cosine = root * root;  // crowded towards grazing flight
    gas.heat[n] = std::sqrt(root * rule.weights[n / 2]);
    gas.velocity(n, 0) = (n % 2 == 0 ? speed : -speed) * std::sqrt((1 - cosine * cosine) / 2);
    gas.velocity(n, 1) = speed * cosine;
  }
  gas.even = {gas.heat, MatrixXd::Constant(1, 1, speed), {0}};
  gas.odd.basis.resize(size, 0);
  gas.mirrors = {{Vector3::UnitY(), {}}};
  return gas;
}

/// Fuchs and Sondheimer's share of the bulk conductivity, for a film of `width` free paths.
double fuchs_sondheimer(double width, double specularity) {
  constexpr int points = 20000;
  double integral = 0;
  for (int n = 0; n < points; ++n) {
    const double cosine = (n + 0.5) / points, survival = std::exp(-width / cosine);
    integral += (cosine - std::pow(cosine, 3)) * (1 - survival) / (1 - specularity * survival) / points;
  }
  return 1 - 1.5 * (1 - specularity) / width * integral;
}

}  // namespace

// These classes have no symmetry but the inversion, complex representations, and three-dimensional ones.
TEST(Grating, FollowsTheDenseMatrixExponential) {
  for (const char* laue_class : {"-1", "-3", "m-3m"}) {
    const SpringCrystal& model = spring_crystal(laue_class);
    const Relaxons relaxons = compact_relaxons(model);
    const BruteForce plain = brute_force(model.crystal, model.mesh, gas_smearing, gas_temperature);
    const double time = 10 / plain.rates.mean(), period = 3000 * time;
    for (const Vector3& direction : {Vector3(1, 0, 0), Vector3(1, 1, 1), Vector3(0.3, -0.5, 0.8)}) {
      const Comparison request{.specimen = grating,
                               .sizes = {period},
                               .abscissae = {time / 4, time},
                               .direction = direction,
                               .tolerance = 1e-7,
                               .grain_size = 3 * period};
      const Comparison result = compared(relaxons, request);
      for (int n = 0; n < 2; ++n)
        EXPECT_NEAR(result.points[0].by(HeatLaw::boltzmann).curve[n],
                    dense_signal(plain, 2 * pi / period * direction.normalized(), 3 * period, request.abscissae[n]),
                    1e-6)
            << laue_class;
    }
  }
}

TEST(Slab, IsBulkWhenWideAndBallisticWhenThinAtAnyRank) {
  const SpringCrystal& model = spring_crystal("-1");
  const Relaxons relaxons = compact_relaxons(model, least_rank);
  const BruteForce plain = brute_force(model.crystal, model.mesh, gas_smearing, gas_temperature);
  const Vector3 along = Vector3(1, 2, 2) / 3, normal = Vector3(2, 1, -2) / 3;
  const Matrix3 kappa = rotated(streaming_conductivity(relaxons), axes_along(along, normal));
  Comparison request{.specimen = film, .sizes = {1}, .direction = along, .normal = normal, .tolerance = 1e-6};
  EXPECT_NEAR(exact_value(relaxons, request) / kappa(0, 0), 1, 1e-4);
  request.specimen = ribbon;  // no heat crosses it, so there is a gradient across it
  EXPECT_NEAR(exact_value(relaxons, request) / (kappa(0, 0) - kappa(0, 1) * kappa(0, 1) / kappa(1, 1)), 1, 1e-4);

  double conductance = 0;
  for (long n = 0; n < plain.energy.size(); ++n)
    conductance += plain.energy[n] * std::max(Vector3(plain.heat_drive.row(n)).dot(along), 0.0);
  const double thickness = 1e-7 * kappa(0, 0) / conductance;
  const PhononGas gas = phonon_gas(relaxons, 0, axes_along(along), 1, {});
  EXPECT_NEAR(Slab::film(gas, 1e-6).solve(thickness).flow.conductivity / (conductance * thickness), 1, 1e-4);
}

TEST(Slab, WithOneRelaxationTimeARibbonGivesFuchsAndSondheimer) {
  const PhononGas gas = isotropic_gas();
  for (const double specularity : {0.0, 0.6})
    for (const double width : {0.1, 1.0, 30.0}) {
      const ExactSlab ribbon = Slab::ribbon(gas, specularity, 1e-5).solve(width);
      EXPECT_NEAR(3 / speed * ribbon.flow.conductivity / fuchs_sondheimer(width, specularity), 1, 1e-5) << width;
    }
}

// A grey slab of one free path passes 0.5534 of the ballistic flux (Heaslet and Warming, 1965), and a thick one
// conducts as if it were longer by twice Hopf's constant.
TEST(Slab, WithOneRelaxationTimeAFilmGivesTheGreySlab) {
  PhononGas gas = isotropic_gas();
  gas.velocity = MatrixXd(gas.velocity.col(1));
  EXPECT_NEAR(4 / speed * Slab::film(gas, 1e-6).solve(1).flow.conductivity, 0.5534, 1e-4);
  EXPECT_NEAR(3 / speed * Slab::film(gas, 1e-6).solve(20).flow.conductivity, 20 / (20 + 2 * 0.710446), 1e-5);
}

// In a crystal of low symmetry a gradient along the ribbon drives heat across it too, which the walls must stop.
TEST(Slab, ItsEnergyBalancesAtEveryDepth) {
  const Relaxons relaxons = compact_relaxons(spring_crystal("-1"), 120);
  const Matrix3 axes = axes_along({1, 2, 2}, Vector3(2, 1, -2));
  const PhononGas along = phonon_gas(relaxons, 0, axes, 2, {}), across = phonon_gas(relaxons, 0, axes, 1, {});
  const double path = free_path(across, rotated(streaming_conductivity(relaxons), axes)(0, 0));
  for (const double size : {path / 10, 10 * path}) {
    const ExactSlab ribbon = Slab::ribbon(along, 0, 1e-3).solve(size), film = Slab::film(across, 1e-3).solve(size);
    EXPECT_THAT(ribbon.crossing, testing::Each(testing::DoubleNear(0, 1e-9 * ribbon.flow.conductivity)));
    EXPECT_THAT(film.crossing,
                testing::Each(testing::DoubleNear(film.flow.conductivity, 1e-9 * film.flow.conductivity)));
    EXPECT_EQ(film.crossing.size(), profile_positions().size());
  }
}

TEST(Slab, MirrorWallsGiveTheBulkAndNeedAMirrorPlane) {
  const Relaxons relaxons = compact_relaxons(spring_crystal("mmm"), least_rank);
  Comparison request{.specimen = ribbon, .sizes = {1e-9}, .specularity = 1};
  EXPECT_NEAR(exact_value(relaxons, request) / streaming_conductivity(relaxons)(0, 0), 1, 1e-4);
  request.normal = {0, 1, 1};
  EXPECT_TRUE(fails_with("no mirror plane", [&] { compared(relaxons, request); }));
}

TEST(Estimate, CoversTheRankAndTheDiscretisation) {
  for (const char* laue_class : {"2/m", "4/m", "m-3m"}) {
    const Relaxons whole = compact_relaxons(spring_crystal(laue_class)),
                   compact = compact_relaxons(spring_crystal(laue_class), 120);
    const double path =
        free_path(phonon_gas(whole, 0, Matrix3::Identity(), 1, {}), streaming_conductivity(whole)(0, 0));
    for (const Comparison::Specimen sample : {grating, ribbon, film}) {
      Comparison request{.specimen = sample,
                         .sizes = {path / 3, 3 * path, 100 * path},
                         .direction = {2, 1, 0},
                         .normal = {-1, 2, 0.5}};
      const Comparison rough = compared(compact, request);
      request.abscissae = rough.abscissae;
      request.tolerance = 1e-5;
      const Comparison fine = compared(whole, request);
      for (std::size_t n = 0; n < rough.points.size(); ++n) {
        Comparison::Point both = fine.points[n];
        both.answers[1] = rough.points[n].answers[0];
        EXPECT_LT(std::abs(fine.error_of(HeatLaw::viscous, both)), rough.points[n].estimated_error) << laue_class << n;
      }
    }
  }
}

}  // namespace viscoheat::test
