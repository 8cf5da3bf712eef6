// The modes at many wavevectors, far faster than `modes_at` gives them one by one.
//
// Nearly all the time of a run without a mesh goes here, since each partner needs two new wavevectors. The Fourier
// sums of a batch are two real matrix products, and `hermitian_lanes` diagonalises one matrix in each lane of a vector.
#pragma once

#include <optional>

#include "algebra/hermitian_lanes.hpp"
#include "monte_carlo/modes/dipole_lanes.hpp"
#include "monte_carlo/modes/short_ewald.hpp"

namespace viscoheat {

/// A Bloch sum of lattice terms and its gradient, with only lattice vectors in the phases.
struct BlochSeries {
  /// Each entry is divided by the roots of its two `masses`.
  BlochSeries(const Structure& structure, const ForceTerms<2>& terms, const Eigen::VectorXd& masses);

  HalfLattice cells;
  EvenAndOdd coefficients;  // four triangles in a row: the matrix, then its derivatives
};

/// The harmonic forces, tabulated. Threads share it.
struct Dynamics {
  Dynamics(const Crystal& crystal, const HarmonicForces& forces);
  explicit Dynamics(const Crystal& crystal) : Dynamics(crystal, with_short_ewald_sum(crystal)) {}

  int bands;
  BlochSeries short_range;
  std::optional<DipoleLanes> dipoles;
  std::optional<BlochSeries> wang_weights;
};

/// One thread's workspace, and its last results.
class ModeBatch {
 public:
  explicit ModeBatch(const Dynamics& dynamics);

  /// The wavevectors are shortest images, and none is Γ.
  void find(std::span<const Vector3> wavevectors);

  /// In rad/s, ascending, and negative for an imaginary mode.
  const double* frequencies(long point) { return solver_.values(point); }
  Vector3 velocity(long point, int band) { return Vector3::Map(solver_.slopes(point) + 3L * band); }
  /// Those of all bands, laid out as in `Polarisations`.
  const double* polarisations(long point) const { return solver_.vectors(point); }

 private:
  void add_dipoles(const DipoleLanes& dipoles, std::span<const Vector3> wavevectors);

  const Dynamics& dynamics_;
  HermitianLanes solver_;
  Phases phases_;
  EvenAndOdd matrices_, shares_;
};

}  // namespace viscoheat
