#include "phonon/dynamical_matrix.hpp"

namespace viscoheat {

BlochMatrix dynamical_matrix(const Crystal& crystal, const Vector3& q) {
  const Structure& structure = crystal.structure;
  BlochMatrix sum = bloch_sum(structure, crystal.harmonic, q);
  const BlochMatrix polar = dipole_matrix(structure, crystal.dipoles, q);
  for (long j = 0; j < sum.matrix.cols(); ++j)
    for (long i = 0; i < sum.matrix.rows(); ++i) {
      const double weight = 1 / std::sqrt(structure.atoms[i / 3].mass * structure.atoms[j / 3].mass);
      sum.matrix(i, j) = weight * (sum.matrix(i, j) + polar.matrix(i, j));
      for (int axis = 0; axis < 3; ++axis)
        sum.gradient[axis](i, j) = weight * (sum.gradient[axis](i, j) + polar.gradient[axis](i, j));
    }
  return sum;
}

}  // namespace viscoheat
