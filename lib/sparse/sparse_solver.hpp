// Direct solution of symmetric sparse systems.
#pragma once

#include <Eigen/SparseCore>
#include <complex>
#include <functional>
#include <vector>

namespace viscoheat {

using Sparse = Eigen::SparseMatrix<double>;

}  // namespace viscoheat

namespace viscoheat::sparse {

/// Returns the solution for a right-hand side. It owns the factors.
template <typename Scalar>
using Factorised = std::function<Eigen::VectorX<Scalar>(const Eigen::VectorX<Scalar>&)>;

/// Entries at the same place add up.
Sparse from_entries(const std::vector<Eigen::Triplet<double>>& entries, long rows, long columns);

/// The upper triangle of basisᵀ · matrix · basis.
Sparse reduced(const Sparse& matrix, const Sparse& basis);

/// The product of a vector with the symmetric matrix of this upper triangle.
Eigen::VectorXd symmetric_product(const Sparse& upper, const Eigen::VectorXd& values);

Eigen::VectorXcd joined(const Eigen::VectorXd& real, const Eigen::VectorXd& imaginary);

/// The roots of the sizes of the diagonal entries. Fails if one is zero.
Eigen::VectorXd root_diagonal(const Sparse& matrix);

[[noreturn]] void fail_singular_system();

/// Factorises a matrix that is given by its upper triangle, after scaling its diagonal to ±1.
/// It must be quasi-definite: positive on some unknowns and negative on the rest. It then needs no pivots.
Factorised<double> factorise(Sparse upper);
/// The same for `real` + i `imaginary`, which are both such matrices.
Factorised<std::complex<double>> factorise(const Sparse& real, const Sparse& imaginary);

}  // namespace viscoheat::sparse
