#include "phonon/modes.hpp"

#include <algorithm>
#include <numeric>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

Modes diagonalised(const Eigen::MatrixXcd& matrix) {
  if (!matrix.allFinite()) fail("the dynamical matrix cannot be diagonalised: check the force constants");
  auto [squares, vectors] = hermitian_eigensystem(matrix);
  Modes modes;
  for (double& square : squares) square = std::copysign(std::sqrt(std::abs(square)), square);
  modes.frequency = std::move(squares);
  modes.polarisation = std::move(vectors);
  return modes;
}

/// Moves the three modes that are most like rigid translations to the front, and sets their frequency to zero.
/// They need not be the lowest: an unstable optical mode lies below them.
void set_aside_translations(Modes& modes, const Structure& structure) {
  std::vector<double> likeness(modes.bands());
  for (int band = 0; band < modes.bands(); ++band)
    for (int axis = 0; axis < 3; ++axis) {
      std::complex<double> momentum = 0;
      for (int atom = 0; atom < structure.size(); ++atom)
        momentum += std::sqrt(structure.atoms[atom].mass) * modes.polarisation(3 * atom + axis, band);
      likeness[band] += std::norm(momentum);
    }
  std::vector<int> order(modes.bands());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return likeness[a] > likeness[b]; });
  std::sort(order.begin() + 3, order.end());
  const Modes unsorted = modes;
  for (int band = 0; band < modes.bands(); ++band) {
    modes.frequency[band] = band < 3 ? 0 : unsorted.frequency[order[band]];
    std::copy_n(&unsorted.polarisation(0, order[band]), modes.bands(), &modes.polarisation(0, band));
  }
  modes.first_band = 3;
}

void merge_multiplets(Modes& modes, double width) {
  Eigen::VectorXd& frequency = modes.frequency;
  for (int start = modes.first_band, end = start; start < modes.bands(); start = end) {
    for (++end; end < modes.bands() && frequency[end] - frequency[end - 1] < width;) ++end;
    frequency.segment(start, end - start).setConstant(frequency.segment(start, end - start).mean());
  }
}

void set_velocities(Modes& modes, const std::array<Eigen::MatrixXcd, 3>& gradient) {
  const int bands = modes.bands();
  const Eigen::MatrixXcd adjoint = modes.polarisation.adjoint();
  modes.velocity.setZero(3, bands);
  for (int axis = 0; axis < 3; ++axis) {
    Eigen::MatrixXcd& velocity = modes.velocity_operator.at(axis) =
        complex_product(complex_product(adjoint, gradient.at(axis)), modes.polarisation);
    for (int s = 0; s < bands; ++s)
      for (int t = 0; t < bands; ++t)
        velocity(s, t) *=
            std::min(s, t) < modes.first_band ? 0 : 1 / (std::abs(modes.frequency[s]) + std::abs(modes.frequency[t]));
    for (int band = modes.first_band; band < bands; ++band) {
      const int start = modes.multiplet_start(band), size = modes.multiplet_size(band);
      for (int s = start; s < start + size; ++s) modes.velocity(axis, band) += velocity(s, s).real() / size;
    }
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

Modes modes_at(const Crystal& crystal, const Vector3& q, double width) {
  const BlochMatrix value = dynamical_matrix(crystal, q);
  Modes modes = diagonalised(value.matrix);
  if (q.isZero(0)) set_aside_translations(modes, crystal.structure);
  merge_multiplets(modes, width);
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
