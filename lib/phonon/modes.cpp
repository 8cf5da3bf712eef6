#include "phonon/modes.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "core/linear_algebra.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

Modes diagonalised(const Eigen::MatrixXcd& matrix) {
  if (!matrix.allFinite()) fail("the dynamical matrix cannot be diagonalised: check the force constants");
  auto [squares, vectors] = hermitian_eigensystem(matrix);
  Modes modes;
  modes.frequency = squares.array().abs().sqrt() * squares.array().sign();
  modes.polarisation = std::move(vectors);
  return modes;
}

/// Moves the three modes that are most like rigid translations to the front, and sets their frequency to zero.
/// They need not be the lowest: an unstable optical mode lies below them.
void set_aside_translations(Modes& modes, const Structure& structure) {
  Eigen::Matrix3Xcd momentum = Eigen::Matrix3Xcd::Zero(3, modes.bands());
  for (int atom = 0; atom < modes.bands() / 3; ++atom)
    momentum += std::sqrt(structure.atoms[atom].mass) * modes.polarisation.middleRows<3>(3 * atom);
  const Eigen::VectorXd likeness = momentum.colwise().squaredNorm();
  std::vector<int> order(modes.bands());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return likeness[a] > likeness[b]; });
  std::sort(order.begin() + 3, order.end());
  modes.frequency = modes.frequency(order).eval();
  modes.polarisation = modes.polarisation(Eigen::all, order).eval();
  modes.frequency.head<3>().setZero();
  modes.first_band = 3;
}

void merge_multiplets(Modes& modes) {
  Eigen::VectorXd& frequency = modes.frequency;
  for (int start = modes.first_band, end = start; start < modes.bands(); start = end) {
    for (++end; end < modes.bands() && frequency[end] - frequency[end - 1] < multiplet_width;) ++end;
    frequency.segment(start, end - start).setConstant(frequency.segment(start, end - start).mean());
  }
}

void set_velocities(Modes& modes, const std::array<Eigen::MatrixXcd, 3>& gradient) {
  const int bands = modes.bands(), kept = bands - modes.first_band;
  const auto polarisation = modes.polarisation.rightCols(kept);
  const Eigen::ArrayXXd speeds = modes.frequency.tail(kept).cwiseAbs().replicate(1, kept);
  modes.velocity.setZero(3, bands);
  for (int axis = 0; axis < 3; ++axis) {
    Eigen::MatrixXcd& velocity = modes.velocity_operator.at(axis);
    velocity.setZero(bands, bands);
    velocity.bottomRightCorner(kept, kept) =
        (polarisation.adjoint() * gradient.at(axis) * polarisation).array() / (speeds + speeds.transpose());
    for (int band = modes.first_band; band < bands; ++band)
      modes.velocity(axis, band) =
          velocity.diagonal().real().segment(modes.multiplet_start(band), modes.multiplet_size(band)).mean();
  }
}

}  // namespace

int Modes::multiplet_start(int band) const {
  while (band > 0 && frequency[band - 1] == frequency[band]) --band;
  return band;
}

int Modes::multiplet_size(int band) const {
  int end = band + 1;
  while (end < bands() && frequency[end] == frequency[band]) ++end;
  return end - multiplet_start(band);
}

Modes modes_at(const Crystal& crystal, const Vector3& q) {
  const BlochMatrix value = dynamical_matrix(crystal, q);
  Modes modes = diagonalised(value.matrix);
  if (q.isZero(0)) set_aside_translations(modes, crystal.structure);
  merge_multiplets(modes);
  set_velocities(modes, value.gradient);
  return modes;
}

Eigen::VectorXd frequencies_at(const Crystal& crystal, const Vector3& fractional) {
  const Matrix3 reciprocal = crystal.structure.reciprocal();
  const std::vector<Vector3i> shifts = ShortestImages(reciprocal)(reciprocal * fractional);
  const bool shortest = std::find(shifts.begin(), shifts.end(), Vector3i::Zero()) != shifts.end();
  const Vector3 folded = shortest ? fractional : fractional + shifts.front().cast<double>();
  return diagonalised(dynamical_matrix(crystal, reciprocal * folded).matrix).frequency;
}

}  // namespace viscoheat
