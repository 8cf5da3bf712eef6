#include "phonon/dynamical_matrix.hpp"

namespace viscoheat {

BlochMatrix dynamical_matrix(const Crystal& crystal, const Vector3& q) {
  const Structure& structure = crystal.structure;
  const Eigen::VectorXd per_root_mass = Eigen::VectorXd::NullaryExpr(
      3L * structure.size(), [&](long row) { return 1 / std::sqrt(structure.atoms[row / 3].mass); });
  const Eigen::MatrixXd weight = per_root_mass * per_root_mass.transpose();
  BlochMatrix sum = bloch_sum(structure, crystal.harmonic, q);
  const BlochMatrix polar = dipole_matrix(structure, crystal.dipoles, q);
  sum.matrix = (sum.matrix + polar.matrix).cwiseProduct(weight);
  for (int axis = 0; axis < 3; ++axis)
    sum.gradient.at(axis) = (sum.gradient.at(axis) + polar.gradient.at(axis)).cwiseProduct(weight);
  return sum;
}

}  // namespace viscoheat
