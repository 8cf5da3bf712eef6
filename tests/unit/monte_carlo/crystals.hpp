// A model crystal that the tests of this folder share.
#pragma once

#include "support/springs.hpp"

namespace viscoheat::test {

/// An ionic crystal without symmetry. Its springs are not invariant under rotation.
inline Crystal polar_crystal() {
  Crystal crystal = spring_crystal("-1").crystal;
  const Matrix3 charge = Vector3(0.5, 0.5, 0.6).asDiagonal();
  crystal.dipoles = {Dipoles::Scheme::ewald, 4 * Matrix3::Identity(), {charge, -charge}, 1.2e10, Vector3i::Ones(), {}};
  const Eigen::MatrixXd at_gamma = dipole_matrix(crystal.structure, crystal.dipoles, Vector3::Zero()).matrix.real();
  for (int atom = 0; atom < 2; ++atom)
    for (int other = 0; other < 2; ++other)
      crystal.harmonic.push_back({{Site{atom}, Site{atom}}, -at_gamma.block<3, 3>(3L * atom, 3L * other)});
  return crystal;
}

}  // namespace viscoheat::test
