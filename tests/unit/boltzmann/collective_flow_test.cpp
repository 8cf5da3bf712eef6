// What single modes leave out, and what partly reflecting faces give.
#include "algebra/axes.hpp"
#include "boltzmann/gases.hpp"
#include "boltzmann/samples/wire.hpp"
#include "comparison/samples_by_law.hpp"
#include "relaxon/callaway.hpp"
#include "relaxon/from_matrix.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {

/// An orthorhombic crystal, whose bars have mirror planes for their edges and their faces.
class Faces : public testing::Test {
 protected:
  const Relaxons& relaxons = shared_relaxons("mmm", 40);
  const double path =
      free_path(phonon_gas(relaxons, 0, Matrix3::Identity(), 1, {}), streaming_conductivity(relaxons)(0, 0));
  Comparison bar{.specimen = Comparison::Specimen::bar, .sizes = {path}, .tolerance = 2e-3, .thickness = path / 5};

  static Comparison::Point solved(const Relaxons& crystal, const Comparison& request) {
    Reporter silent;
    return compare_laws(crystal, request, silent).points[0];
  }
  double exact(const Comparison& request) const { return solved(relaxons, request).by(HeatLaw::boltzmann).value; }
};

TEST_F(Faces, MirrorsGiveThePlainRibbonByEveryLawThatKnowsOfThem) {
  bar.specularity = 0.3;
  bar.face_specularity = 1;
  const Comparison::Point mirrored = solved(relaxons, bar),
                          ribbon =
                              solved(relaxons,
                                     {.specimen = Comparison::Specimen::ribbon, .sizes = {path}, .specularity = 0.3});
  for (const HeatLaw law : {HeatLaw::boltzmann, HeatLaw::kinetic})
    EXPECT_NEAR(mirrored.by(law).value / ribbon.by(law).value, 1, 3e-3);
}

// The ends have solvers of their own, which the general one must meet.
TEST_F(Faces, TheConductivityRisesFromTheRoughBarToTheRibbon) {
  const auto with = [&](double specularity) {
    bar.face_specularity = specularity;
    return exact(bar);
  };
  const double rough = with(0), half = with(0.5), ribbon = with(1);
  EXPECT_NEAR(with(1e-6) / rough, 1, 2e-3);
  EXPECT_GT(half, 1.05 * rough);
  EXPECT_LT(half, 0.95 * ribbon);
  EXPECT_NEAR(with(0.99999) / ribbon, 1, 3e-3);
}

TEST_F(Faces, AWideBarOfSingleModesIsTheFilmOfFuchsAndSondheimer) {
  const Relaxons single = with_single_mode(relaxons);
  const PhononGas gas = phonon_gas(single, 0, Matrix3::Identity(), 3, {});
  bar.sizes = {1e4 * path};
  for (const double p : {0.3, 0.9}) {
    double film = 0;
    for (long n = 0; n < gas.size(); ++n) {
      const double x = std::abs(gas.velocity(n, 2)) / gas.rates[n] / *bar.thickness, survival = std::exp(-1 / x);
      film += std::pow(gas.heat[n] * gas.velocity(n, 0), 2) / gas.rates[n] *
              (1 - (1 - p) * x * (1 - survival) / (1 - p * survival));
    }
    bar.face_specularity = p;
    EXPECT_NEAR(solved(single, bar).by(HeatLaw::boltzmann).value / film, 1, 2e-3) << p;
    EXPECT_NEAR(exact_wire(gas, {bar.sizes[0], bar.thickness, {0, p}}, 2e-3).conductivity / film, 1, 2e-3) << p;
  }
}

TEST_F(Faces, ABarOnItsSideSwapsItsTwoSpecularities) {
  bar.specularity = 0.2;
  bar.face_specularity = 0.7;
  const Comparison turned{.specimen = Comparison::Specimen::bar,
                          .sizes = {*bar.thickness},
                          .normal = Vector3::UnitZ(),
                          .specularity = 0.7,
                          .face_specularity = 0.2,
                          .tolerance = 2e-3,
                          .thickness = path};
  EXPECT_NEAR(exact(turned) / exact(bar), 1, 3e-3);
}

TEST_F(Faces, AMembraneBetweenMirrorsHasTheGratingOfTheBulk) {
  Comparison request{.specimen = Comparison::Specimen::grating, .sizes = {10 * path}, .normal = Vector3::UnitZ()};
  Reporter silent;
  const Comparison bulk = compare_laws(relaxons, request, silent);
  request.abscissae = {bulk.abscissae[10], bulk.abscissae[30]};
  request.thickness = path / 5;
  request.face_specularity = 1;
  const std::vector<double> signal = solved(relaxons, request).by(HeatLaw::boltzmann).curve;
  EXPECT_NEAR(signal[0], bulk.points[0].by(HeatLaw::boltzmann).curve[10], 2e-3);
  EXPECT_NEAR(signal[1], bulk.points[0].by(HeatLaw::boltzmann).curve[30], 2e-3);
}

TEST_F(Faces, OnlyAMirrorPlaneCanReflect) {
  bar.normal = {0, 1, 1};
  bar.face_specularity = 0.5;
  EXPECT_TRUE(fails_with("faces are no mirror plane", [&] { exact(bar); }));
}

// With a millionth of its rates, the gas has no collisions at periods where it had many. It swings when it is cold,
// since its heat is then in long waves, which have like speeds.
TEST(SecondSoundWindow, FreeFlightSwingsAndIsNoPartOfIt) {
  const Relaxons relaxons = compact_relaxons(spring_crystal("m-3m"), 40);
  const double path =
      free_path(phonon_gas(relaxons, 0, Matrix3::Identity(), 1, {}), streaming_conductivity(relaxons)(0, 0));
  Reporter silent;
  Relaxons free = relaxons;
  free.spectra[0].temperature = 8;
  for (Eigen::MatrixXd* rates :
       {&free.spectra[0].linewidths.normal, &free.spectra[0].linewidths.umklapp, &free.spectra[0].linewidths.isotope})
    *rates *= 1e-6;
  set_callaway_matrices(free);
  set_relaxons_from_matrices(free);
  const Comparison request{.specimen = Comparison::Specimen::grating, .sizes = {path / 10, path, 100 * path}};
  for (const Comparison::Point& point : compare_laws(free, request, silent).points) {
    EXPECT_GT(point.by(HeatLaw::boltzmann).value, 0.01);
    EXPECT_LT(point.second_sound(), 1e-3);
  }
}

}  // namespace viscoheat::test
