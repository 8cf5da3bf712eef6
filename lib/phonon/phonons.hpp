// The modes at the irreducible points of a mesh or of a sample, and sums over all modes.
#pragma once

#include <cmath>
#include <vector>

#include "crystal/crystal.hpp"
#include "phonon/mesh.hpp"
#include "phonon/modes.hpp"

namespace viscoheat {

struct IrreduciblePoint : Modes {
  double weight = 1;   // the number of mesh points that it stands for; in a sample, in proportion to its volume
  Vector3 wavevector;  // q̄, rad/m
  Matrix3 variance;    // ⟨q qᵀ⟩ − q̄ q̄ᵀ, rad²/m²

  /// ⟨q qᵀ⟩
  Matrix3 wavevector_square() const;
  /// The covariance of the velocities in a band's multiplet, in m²/s². On the zone boundary, bands of opposite slope
  /// can meet, and both carry heat though their mean velocity is zero. Elsewhere it is taken as zero.
  Matrix3 velocity_spread(int band) const;
};

struct Phonons {
  double cell_volume = 0;                // m³
  std::vector<Matrix3> rotations;        // the group that unfolds the points
  std::vector<IrreduciblePoint> points;  // one for each star
  /// A sample's points are drawn in sets, whose differences show its error. There is a column for each set: the factor
  /// on each point's weight if that set had not been drawn. A mesh has none.
  Eigen::MatrixXd omissions = {};

  bool is_sample() const { return omissions.cols() > 0; }
  int bands() const { return points.front().bands(); }
  double total_weight() const;
  double highest_frequency() const;

  /// The standard error of a sum that has a part for each point, with its weight in it. 0 for a mesh.
  double uncertainty_of_sum(const Eigen::VectorXd& parts) const;

  /// The average over the group, which turns a weighted sum over the irreducible points into one over the mesh.
  Matrix3 symmetrised(const Matrix3& tensor) const;
  Tensor4 symmetrised(const Tensor4& tensor) const;
};

/// Fails if a mode is imaginary.
Phonons phonons_on(const Mesh& mesh, const Crystal& crystal);

/// Fails with the worst mode below `least_frequency`, if there is one. `wavevectors` has a shortest image of each
/// point.
void check_stability(const Phonons& phonons, const std::vector<Vector3>& wavevectors, const Structure& structure,
                     double least_frequency);

/// Fails if the occupation of a mode would underflow.
void check_temperature(double highest_frequency, double temperature);

/// s = √(n(n+1)) for the Bose occupation n.
inline double fluctuation(double frequency, double temperature) {
  return 0.5 / std::sinh(hbar * frequency / (2 * boltzmann * temperature));
}

/// One irreducible mode at a temperature.
struct ThermalMode {
  const IrreduciblePoint& point;
  int star, band;
  double a;  // s ħω / √(k_B T² V)
  double b;  // s ħ / √(k_B T V)

  Vector3 velocity() const { return point.velocity.col(band); }
  /// v vᵀ plus the spread, and the root of its trace.
  Matrix3 velocity_square() const;
  double speed() const;
};

/// Calls `visit(mode)` for each irreducible mode but the acoustic ones at Γ.
template <typename Visit>
void for_each_mode(const Phonons& phonons, double temperature, const Visit& visit) {
  const double volume = phonons.total_weight() * phonons.cell_volume;
  for (int star = 0; star < static_cast<int>(phonons.points.size()); ++star) {
    const IrreduciblePoint& point = phonons.points[star];
    for (int band = point.first_band; band < point.bands(); ++band) {
      const double frequency = point.frequency[band];
      const double b = fluctuation(frequency, temperature) * hbar / std::sqrt(boltzmann * temperature * volume);
      visit(ThermalMode{point, star, band, b * frequency / std::sqrt(temperature), b});
    }
  }
}

/// The sum over all modes of the mesh of `term(mode)`, a Matrix3 or a Tensor4 that rotates with the mode.
template <typename Term>
auto tensor_sum(const Phonons& phonons, double temperature, const Term& term) {
  if constexpr (std::is_same_v<std::invoke_result_t<Term, ThermalMode>, Tensor4>) {
    Tensor4 sum;
    for_each_mode(phonons, temperature, [&](const auto& mode) { sum.pairs += mode.point.weight * term(mode).pairs; });
    return phonons.symmetrised(sum);
  } else {
    Matrix3 sum = Matrix3::Zero();
    for_each_mode(phonons, temperature, [&](const auto& mode) { sum += mode.point.weight * term(mode); });
    return phonons.symmetrised(sum);
  }
}

/// s with a row for each band and a column for each star; 0 for the modes that are left out.
Eigen::MatrixXd fluctuations(const Phonons& phonons, double temperature);

/// C = Σ a², in J/(m³ K).
double specific_heat(const Phonons& phonons, double temperature);

/// A = Σ b² ⟨q qᵀ⟩, in kg/m³.
Matrix3 specific_momentum(const Phonons& phonons, double temperature);

/// 1/√Aⁱⁱ, and `otherwise` along an axis on which the mesh has no wavevector.
Vector3 inverse_root_diagonal(const Matrix3& specific_momentum, double otherwise);

}  // namespace viscoheat
