#include "relaxon/eigensystem.hpp"

#include <Eigen/Eigenvalues>

namespace viscoheat {

// Eigen, not LAPACK: the basis of a degenerate eigenspace must be the same on ranks with different processors.
Eigensystem eigensystem(const Eigen::MatrixXd& symmetric) {
  if (symmetric.size() == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(symmetric);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigen::MatrixXd range_of(const Eigen::MatrixXd& projector) {
  const Eigensystem system = eigensystem(projector);
  return system.vectors.rightCols((system.values.array() > 0.5).count());
}

}  // namespace viscoheat
