// Callaway's model as a compact matrix, against the dense matrix of its formula over all modes.
#include "relaxon/callaway.hpp"

#include <gtest/gtest.h>

#include <Eigen/Geometry>
#include <random>

#include "algebra/linear_algebra.hpp"
#include "relaxon/consistency.hpp"
#include "relaxon/from_matrix.hpp"
#include "relaxon/listing.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Two bands at a few points, with velocities and rates that have nothing to do with each other. The group is a
/// threefold axis without the inversion, rounded and with the identity last.
Relaxons random_modes(bool layer) {
  std::mt19937 random(3);
  const auto draw = [&] { return 0.1 + static_cast<double>(random()) / std::mt19937::max(); };
  const auto vector = [&] { return Vector3{draw(), draw() - 0.6, layer ? 0 : draw()}; };
  Relaxons relaxons;
  Phonons& phonons = relaxons.phonons;
  phonons.cell_volume = 1e-29;
  for (const int third : {1, 2, 3})
    phonons.rotations.emplace_back(
        (1e5 * Eigen::AngleAxisd(2 * pi * third / 3, Vector3::UnitZ()).matrix()).array().round() / 1e5);
  phonons.points.resize(5);
  for (IrreduciblePoint& point : phonons.points) {
    point.weight = draw();
    point.wavevector = 1e9 * vector();
    point.variance.setZero();
    point.first_band = 0;
    point.frequency = Eigen::Vector2d{2e13 * draw(), 5e13 * draw()};
    point.velocity.resize(3, 2);
    for (int band = 0; band < 2; ++band) point.velocity.col(band) = 5e3 * vector();
  }
  const auto rates = [&](double scale) -> MatrixXd {
    return MatrixXd::NullaryExpr(2, 5, [&] { return scale * draw(); });
  };
  relaxons.spectra.push_back(bare_spectrum(phonons, 100, {rates(1e11), rates(1e8), rates(1e7), rates(1e7)}));
  set_callaway_matrices(relaxons);
  set_relaxons_from_matrices(relaxons);
  return relaxons;
}

/// A row for each image of each mode.
struct Unfolded {
  explicit Unfolded(const Relaxons& relaxons) {
    const Phonons& phonons = relaxons.phonons;
    const CompactMatrix& matrix = relaxons.compact.at_temperature[0];
    const Linewidths& rates = relaxons.spectra[0].linewidths;
    const long order = std::ssize(phonons.rotations), size = order * matrix.basis.rows();
    normal = resistive = VectorXd(size);
    conserved = MatrixXd(size, 4);
    drives = MatrixXd(size, 12);
    functions = MatrixXd(size, matrix.basis.cols());
    for_each_mode(phonons, 100, [&](const ThermalMode& mode) {
      const long m = 2L * mode.star + mode.band;
      const double root = std::sqrt(mode.point.weight / static_cast<double>(order));
      for (long g = 0, row = m * order; g < order; ++g, ++row) {
        const Vector3 q = phonons.rotations[g] * mode.point.wavevector, v = phonons.rotations[g] * mode.velocity();
        normal[row] = rates.normal(m);
        resistive[row] = rates.umklapp(m) + rates.isotope(m) + rates.extra(m);
        for (int n = 0; n < 4; ++n) conserved(row, n) = root * (n == 0 ? mode.a : mode.b * q[n - 1]);
        for (int n = 0; n < 12; ++n) drives(row, n) = root * (n < 3 ? mode.a : mode.b * q[n / 3 - 1]) * v[n % 3];
        for (long first = 0; const int label : matrix.multiplets) {
          const int members = dimension_of(relaxons.compact.representations[label]);
          functions.block(row, first, 1, members) =
              root * outer_product(matrix.basis.block(m, first, 1, members),
                                   relaxons.compact.representations[label][g].topLeftCorner(members, members));
          first += members;
        }
      }
    });
  }

  VectorXd normal, resistive;
  MatrixXd conserved, drives, functions;  // a and b q; a v and b q v; U
};

/// Γ − Γ B (BᵀΓ B)⁻¹ BᵀΓ
MatrixXd relaxing_towards(MatrixXd kept, const VectorXd& rates) {
  for (long n = 0; n < kept.cols(); ++n) kept.col(n).normalize();
  const MatrixXd lost = scaled_rows(rates, kept);
  return MatrixXd(rates.asDiagonal()) - product(lost, solve_linear(overlaps(kept, lost), lost.transpose()));
}

class Callaway : public testing::TestWithParam<bool> {
 protected:
  Relaxons relaxons = random_modes(GetParam());
  Unfolded all{relaxons};
  MatrixXd kept = all.conserved.leftCols(GetParam() ? 3 : 4);
  MatrixXd resistive = relaxing_towards(kept.leftCols(1), all.resistive);
  MatrixXd formula = resistive + relaxing_towards(kept, all.normal);
};

TEST_P(Callaway, KeepsEnergyAndItsNormalProcessesKeepMomentum) {
  const VectorXd total = all.normal + all.resistive;
  const MatrixXd basis = scaled_rows(total.cwiseSqrt(), all.functions);
  const MatrixXd compact =
      MatrixXd(total.asDiagonal()) - outer_product(product(basis, relaxons.compact.at_temperature[0].kernel), basis);
  EXPECT_TRUE(overlaps(all.functions, all.functions).isIdentity(1e-12));
  EXPECT_LT(relative_error(compact, formula), 1e-12);
  EXPECT_LT(product(compact, kept.col(0)).norm(), 1e-12 * total.maxCoeff() * kept.col(0).norm());
  for (long n = 1; n < kept.cols(); ++n)
    EXPECT_LT(product(compact - resistive, kept.col(n)).norm(), 1e-12 * total.maxCoeff() * kept.col(n).norm());
}

TEST_P(Callaway, HasTheCoefficientsOfItsDenseMatrix) {
  const VectorXd energy = kept.col(0).normalized();
  const MatrixXd drives = all.drives - product(energy, overlaps(energy, all.drives));
  const MatrixXd sums = overlaps(drives, solve_linear(formula + 1e11 * outer_product(energy, energy), drives));
  const Spectrum& spectrum = relaxons.spectra[0];
  EXPECT_LT(relative_error(conductivity(spectrum), Matrix3(sums.topLeftCorner(3, 3))), 1e-7);
  EXPECT_LT(relative_error(MatrixXd(asymmetric_viscosity(spectrum).pairs), MatrixXd(sums.bottomRightCorner(9, 9))),
            1e-4);
  EXPECT_NEAR(spectrum.momentum_dissipation(0, 0) * spectrum.specific_momentum(0, 0) /
                  kept.col(1).cwiseAbs2().dot(all.resistive),
              1, 1e-9);
  EXPECT_EQ(disagreement_of_spectrum(relaxons.phonons, spectrum), std::nullopt);
  EXPECT_EQ(disagreement_of_matrix(relaxons, 0), std::nullopt);
}

INSTANTIATE_TEST_SUITE_P(BulkAndLayer, Callaway, testing::Bool());

}  // namespace
}  // namespace viscoheat::test
