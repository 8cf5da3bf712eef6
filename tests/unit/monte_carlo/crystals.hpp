// A model crystal, and the ways to its modes and coefficients, that the tests of this folder share.
#pragma once

#include "crystal/averaging.hpp"
#include "monte_carlo/converge.hpp"
#include "support/springs.hpp"
#include "transport/from_relaxons.hpp"

namespace viscoheat::test {

/// An ionic crystal without symmetry. Its springs are not invariant under rotation.
inline Crystal polar_crystal(Crystal crystal = spring_crystal("-1").crystal) {
  const Matrix3 charge = Vector3(0.5, 0.5, 0.6).asDiagonal();
  crystal.dipoles = {Dipoles::Scheme::ewald, 4 * Matrix3::Identity(), {charge, -charge}, 1.2e10, Vector3i::Ones(), {}};
  const Eigen::MatrixXd at_gamma = dipole_matrix(crystal.structure, crystal.dipoles, Vector3::Zero()).matrix.real();
  for (int atom = 0; atom < 2; ++atom)
    for (int other = 0; other < 2; ++other)
      crystal.harmonic.push_back({{Site{atom}, Site{atom}}, -at_gamma.block<3, 3>(3L * atom, 3L * other)});
  return crystal;
}

/// Its polarisations have only lattice vectors in their phases.
inline IrreduciblePoint plain_modes(const Crystal& crystal, const Vector3& q) {
  IrreduciblePoint point{modes_at(crystal, q, 0), 1, q, Matrix3::Zero()};
  for (long row = 0; row < point.bands(); ++row)
    point.polarisation.row(row) *= std::polar(1.0, q.dot(crystal.structure.atoms[row / 3].position));
  return point;
}

inline RelaxonSettings settings_of(double temperature, const std::string& rate, int rank = 0) {
  return {.mesh = Vector3i::Zero(), .smearing = {}, .temperatures = {temperature}, .rank = rank, .added = {{}, rate}};
}

inline Relaxons sampled(const Crystal& crystal, RelaxonSettings settings, const Accuracy& accuracy) {
  Reporter silent;
  settings.accuracy = accuracy;
  return converged_relaxons(crystal, settings, {8e9, 2, 1}, Ranks(), silent).value();
}

inline Coefficients coefficients_of(const Relaxons& relaxons) {
  Reporter silent;
  return coefficients_from(relaxons, silent);
}

}  // namespace viscoheat::test
