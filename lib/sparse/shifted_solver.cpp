#include "sparse/shifted_solver.hpp"

namespace viscoheat::sparse {

Eigen::MatrixXd in_parts(const Eigen::VectorXcd& vector) {
  return Eigen::MatrixXd::Map(reinterpret_cast<const double*>(vector.data()), 2, vector.size()).transpose();
}

Eigen::MatrixXd multiplied(std::complex<double> factor, const Eigen::MatrixXd& parts) {
  return parts.cols() == 1 ? factor.real() * parts : in_parts(factor * joined(parts.col(0), parts.col(1)));
}

ShiftedSolver shifted_solver(const Sparse& stiffness, const Sparse& mass, std::complex<double> s) {
  const Sparse real = s.real() == 0 ? stiffness : Sparse(stiffness + s.real() * mass);
  if (parts_at(s) == 1) return [solve = factorise(real)](const Eigen::MatrixXd& right) { return solve(right.col(0)); };
  return [solve = factorise(real, s.imag() * mass)](const Eigen::MatrixXd& right) {
    return in_parts(solve(joined(right.col(0), right.col(1))));
  };
}

}  // namespace viscoheat::sparse
