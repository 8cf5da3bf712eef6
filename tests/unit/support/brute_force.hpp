// The scattering matrix and the coefficients straight from their formulas: every pair of mesh points, no symmetry,
// and none of the fast path's code but the dynamical matrix.
#pragma once

#include "crystal/crystal.hpp"
#include "transport/material.hpp"

namespace viscoheat::test {

struct BruteForce {
  Eigen::MatrixXd projected;                 // ΠΩΠ over all modes but the acoustic ones at Γ
  Eigen::VectorXd rates;                     // its eigenvalues, ascending, without that of θ⁰
  Eigen::VectorXd normal, umklapp, isotope;  // linewidths
  Eigen::VectorXd energy;                    // a
  Eigen::MatrixXd heat_drive;                // a v
  Material material;
};

BruteForce brute_force(const Crystal& crystal, const Vector3i& mesh, double smearing, double temperature);

}  // namespace viscoheat::test
