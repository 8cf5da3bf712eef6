// Systems (stiffness + s · mass) x = right, for a real or a complex s.
//
// Such a vector is held as a matrix: one column if s is real, and else its real and its imaginary part.
#pragma once

#include "sparse/sparse_solver.hpp"

namespace viscoheat::sparse {

inline int parts_at(std::complex<double> s) { return s.imag() == 0 ? 1 : 2; }

Eigen::MatrixXd in_parts(const Eigen::VectorXcd& vector);
Eigen::MatrixXd multiplied(std::complex<double> factor, const Eigen::MatrixXd& parts);

using ShiftedSolver = std::function<Eigen::MatrixXd(const Eigen::MatrixXd&)>;

/// The matrices are as for `factorise`. The mass is not used if s is zero.
ShiftedSolver shifted_solver(const Sparse& stiffness, const Sparse& mass, std::complex<double> s);

}  // namespace viscoheat::sparse
