// The fast route to the modes at any wavevector, against the plain one.
#include "phonon/modes.hpp"
#include "algebra/quasi_random.hpp"
#include "monte_carlo/crystals.hpp"
#include "monte_carlo/modes/linear_sound.hpp"
#include "monte_carlo/modes/mode_batch.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

TEST(ModeBatch, GivesTheFrequenciesAndVelocitiesOfEachSchemeOfDipoles) {
  Crystal wang = polar_crystal();
  wang.harmonic = spring_crystal("-1").crystal.harmonic;
  wang.dipoles.scheme = Dipoles::Scheme::wang;
  for (int n = 0; n < 12; ++n)
    wang.dipoles.wang_weights.push_back(
        {{Site{n % 2}, Site{n / 2 % 2, {n / 4 - 1, 0, 0}}}, Matrix3::Constant(1.0 / 3)});
  for (const Crystal& crystal : {spring_crystal("m-3").crystal, polar_crystal(), wang}) {
    std::vector<Vector3> wavevectors(11);
    for (std::size_t n = 0; n < wavevectors.size(); ++n)
      wavevectors[n] = crystal.structure.reciprocal() * (0.6 * sobol_point(5, n).array() - 0.3).matrix();
    const Dynamics dynamics(crystal);
    ModeBatch batch(dynamics);
    batch.find(wavevectors);
    for (long n = 0; n < std::ssize(wavevectors); ++n) {
      const Modes plain = modes_at(crystal, wavevectors[n], 0);
      EXPECT_LT(relative_error(Eigen::VectorXd::Map(batch.frequencies(n), plain.bands()), plain.frequency), 1e-4);
      for (int band = 0; band < plain.bands(); ++band)
        EXPECT_LT((batch.velocity(n, band) - plain.velocity.col(band)).norm(), 1e-3 * plain.velocity.norm());
    }
  }
}

// With an atom at the centre of the cell, as in rock salt, two cells are equally near along each axis.
TEST(ModeBatch, KeepsTheLongestWavesOfAPolarCrystalWhoseCellsTie) {
  Crystal centred = spring_crystal("-1").crystal;
  std::vector<Atom>& atoms = centred.structure.atoms;
  atoms[0].position.setZero();
  atoms[1].position = centred.structure.lattice * Vector3::Constant(0.5);
  const Crystal crystal = with_linear_sound(polar_crystal(centred));
  const Dynamics dynamics(crystal);
  ModeBatch batch(dynamics);
  const Vector3 q(1e4, 3e4, 8e4);
  batch.find({&q, 1});
  for (int band = 0; band < 3; ++band)
    EXPECT_NEAR(batch.frequencies(0)[band] / modes_at(crystal, q, 0).frequency[band], 1, 0.01);
}

TEST(LinearSound, MendsTheLongestWavesAndLeavesTheRest) {
  Crystal twisted = spring_crystal("-1").crystal;
  const Matrix3 skew{{0, 0.003, 0}, {-0.003, 0, 0}, {0, 0, 0}};
  for (const int sign : {1, -1}) twisted.harmonic.push_back({{Site{0}, Site{0, {0, 0, sign}}}, sign * skew});
  const Crystal mended = with_linear_sound(twisted);
  const Vector3 tiny(0, 0, 1e6), large(0, 0, 5e9);
  EXPECT_LT(modes_at(twisted, tiny, 0).frequency[0], 0);
  EXPECT_NEAR(modes_at(mended, tiny, 0).frequency[0] / modes_at(mended, 10 * tiny, 0).frequency[0], 0.1, 1e-4);
  EXPECT_LT(relative_error(modes_at(mended, large).frequency, modes_at(twisted, large).frequency), 1e-3);
}

}  // namespace
}  // namespace viscoheat::test
