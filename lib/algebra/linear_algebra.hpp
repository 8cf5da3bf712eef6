// Dense decompositions, by LAPACK, and some operations on whole rows and columns.
//
// Each of Eigen's costs seconds of compiling in every folder that uses it, so the library calls these instead.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "algebra/products.hpp"

namespace viscoheat {

/// The eigenvectors are unit columns.
template <typename Value, typename Component>
struct Eigenpairs {
  Eigen::VectorX<Value> values;
  Eigen::MatrixX<Component> vectors;
};
using Eigensystem = Eigenpairs<double, double>;

/// These two read the lower triangle, and give the eigenvalues in ascending order.
Eigensystem eigensystem(Eigen::MatrixXd symmetric);
Eigenpairs<double, std::complex<double>> hermitian_eigensystem(Eigen::MatrixXcd hermitian);
/// Of any square matrix, in no particular order.
Eigenpairs<std::complex<double>, std::complex<double>> general_eigensystem(Eigen::MatrixXd matrix);
Eigenpairs<std::complex<double>, std::complex<double>> complex_eigensystem(Eigen::MatrixXcd matrix);

/// A power, such as the square root, of a symmetric positive definite matrix.
Eigen::MatrixXd symmetric_power(const Eigen::MatrixXd& matrix, double exponent);

/// An orthonormal basis, as columns, of the space onto which an orthogonal projector projects.
/// Rounding does not change which basis it is, so ranks on different processors agree on it.
Eigen::MatrixXd range_of(Eigen::MatrixXd projector);

/// The first `count` columns of Q in a QR decomposition. With `pivot`, the largest columns are taken first.
Eigen::MatrixXd orthonormal_columns(Eigen::MatrixXd columns, long count, bool pivot = false);

/// Appends to orthonormal columns the unit vector that `vector` adds to them. False, and nothing is appended, if
/// that is less than `least_share` of its length. `beside` are further orthonormal columns that it must not overlap.
bool extend_orthonormal(Eigen::MatrixXd& columns, Eigen::VectorXd vector, double least_share,
                        std::vector<const Eigen::MatrixXd*> beside = {});

/// The singular values, descending, and all left singular vectors.
Eigensystem left_singular_system(Eigen::MatrixXd matrix);

/// L with matrix = L Lᵀ; nothing if the matrix is not positive definite.
std::optional<Eigen::MatrixXd> cholesky_factor(Eigen::MatrixXd matrix);
/// (L Lᵀ)⁻¹ · right, and rows · L⁻ᵀ, for such a factor L.
Eigen::MatrixXd cholesky_solve(const Eigen::MatrixXd& factor, Eigen::MatrixXd right);
Eigen::MatrixXd over_transposed_factor(Eigen::MatrixXd rows, const Eigen::MatrixXd& factor);

/// matrix⁻¹ · right. It is NaN if the matrix is singular.
Eigen::MatrixXd solve_linear(Eigen::MatrixXd matrix, Eigen::MatrixXd right);
Eigen::MatrixXcd solve_complex(Eigen::MatrixXcd matrix, Eigen::MatrixXcd right);

/// The x that brings matrix · x nearest to `right`, for no fewer rows than columns. With the columns scaled alike, it
/// has no part along singular values below `least_share` of the largest.
Eigen::MatrixXd least_squares(Eigen::MatrixXd matrix, Eigen::MatrixXd right, double least_share);

/// diag(factors) · matrix
Eigen::MatrixXd scaled_rows(const Eigen::VectorXd& factors, Eigen::MatrixXd matrix);
void append_columns(Eigen::MatrixXd& matrix, const MatrixRef& columns);
Eigen::VectorXd column_norms(const Eigen::MatrixXd& matrix);
Eigen::MatrixXd chosen_rows(const MatrixRef& matrix, const std::vector<long>& indices);
Eigen::MatrixXd chosen_columns(const Eigen::MatrixXd& matrix, const std::vector<long>& indices);

/// Fails unless a LAPACK routine has returned 0.
void check_lapack(int status, const char* routine);

}  // namespace viscoheat
