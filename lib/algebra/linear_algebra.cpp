#include "algebra/linear_algebra.hpp"

#include <algorithm>
#include <vector>

#include "algebra/lapack.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"

namespace viscoheat {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;

void check_lapack(int status, const char* routine) {
  if (status == LAPACK_WORK_MEMORY_ERROR) throw std::bad_alloc();
  if (status != 0) fail("LAPACK's {} failed with the code {}: check that the input is sound", routine, status);
}

Eigensystem eigensystem(MatrixXd symmetric) {
  const int size = static_cast<int>(symmetric.rows());
  Eigen::VectorXd values(size);
  if (size > 0)
    check_lapack(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', size, symmetric.data(), size, values.data()), "dsyevd");
  return {std::move(values), std::move(symmetric)};
}

Eigenpairs<double, std::complex<double>> hermitian_eigensystem(MatrixXcd hermitian) {
  const int size = static_cast<int>(hermitian.rows());
  Eigen::VectorXd values(size);
  check_lapack(LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', size, hermitian.data(), size, values.data()), "zheevd");
  return {std::move(values), std::move(hermitian)};
}

Eigenpairs<std::complex<double>, std::complex<double>> general_eigensystem(MatrixXd matrix) {
  const int size = static_cast<int>(matrix.rows());
  std::vector<double> real(size), imaginary(size);
  MatrixXd packed(size, size);
  check_lapack(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'V', size, matrix.data(), size, real.data(), imaginary.data(),
                             nullptr, 1, packed.data(), size),
               "dgeev");
  // A conjugate pair shares two columns: its real part, then its imaginary part.
  Eigen::VectorXcd values(size);
  MatrixXcd vectors(size, size);
  for (int n = 0; n < size; ++n) {
    values[n] = {real[n], imaginary[n]};
    for (int row = 0; row < size; ++row)
      vectors(row, n) = imaginary[n] < 0 ? std::conj(vectors(row, n - 1))
                                         : std::complex(packed(row, n), imaginary[n] > 0 ? packed(row, n + 1) : 0.0);
  }
  return {std::move(values), std::move(vectors)};
}

Eigenpairs<std::complex<double>, std::complex<double>> complex_eigensystem(MatrixXcd matrix) {
  const int size = static_cast<int>(matrix.rows());
  Eigen::VectorXcd values(size);
  MatrixXcd vectors(size, size);
  check_lapack(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', size, matrix.data(), size, values.data(), nullptr, 1,
                             vectors.data(), size),
               "zgeev");
  return {std::move(values), std::move(vectors)};
}

MatrixXd least_squares(MatrixXd matrix, MatrixXd right, double least_share) {
  const int rows = static_cast<int>(matrix.rows()), columns = static_cast<int>(matrix.cols());
  Eigen::VectorXd scales = column_norms(matrix), values(columns);
  for (long n = 0; n < columns; ++n) matrix.col(n) *= scales[n] = 1 / std::max(scales[n], 1e-300);
  int rank = 0;
  check_lapack(LAPACKE_dgelss(LAPACK_COL_MAJOR, rows, columns, static_cast<int>(right.cols()), matrix.data(), rows,
                              right.data(), rows, values.data(), least_share, &rank),
               "dgelss");
  return scaled_rows(scales, right.topRows(columns));
}

MatrixXd symmetric_power(const MatrixXd& matrix, double exponent) {
  const Eigensystem system = eigensystem(matrix);
  MatrixXd scaled = system.vectors;
  for (long n = 0; n < scaled.cols(); ++n) scaled.col(n) *= std::pow(system.values[n], exponent);
  return outer_product(scaled, system.vectors);
}

// Cholesky's method. The pivot is the first diagonal element that is near the largest, by an irrational margin.
MatrixXd range_of(MatrixXd projector) {
  MatrixXd range(projector.rows(), std::lround(projector.trace()));
  for (long n = 0; n < range.cols(); ++n) {
    const double enough = projector.diagonal().maxCoeff() * 0.8414709848;
    long pivot = 0;
    while (projector(pivot, pivot) < enough) ++pivot;
    range.col(n) = projector.col(pivot).normalized();
    for (long column = 0; column < projector.cols(); ++column)
      projector.col(column) -= range.col(n).dot(projector.col(column)) * range.col(n);
  }
  return range;
}

MatrixXd orthonormal_columns(MatrixXd columns, long count, bool pivot) {
  const int rows = static_cast<int>(columns.rows()), given = static_cast<int>(columns.cols());
  if (count == 0) return MatrixXd(rows, 0);
  std::vector<double> reflectors(given);
  std::vector<int> order(given, pivot ? 0 : 1);  // LAPACK leaves a column in place if this is not 0
  check_lapack(LAPACKE_dgeqp3(LAPACK_COL_MAJOR, rows, given, columns.data(), rows, order.data(), reflectors.data()),
               "dgeqp3");
  check_lapack(LAPACKE_dorgqr(LAPACK_COL_MAJOR, rows, count, count, columns.data(), rows, reflectors.data()), "dorgqr");
  return columns.leftCols(count);
}

// Orthogonalising twice is enough.
bool extend_orthonormal(MatrixXd& columns, Eigen::VectorXd vector, double least_share,
                        std::vector<const MatrixXd*> beside) {
  const double length = vector.norm();
  beside.push_back(&columns);
  for (int pass = 0; pass < 2; ++pass)
    for (const MatrixXd* known : beside)
      if (known->cols() > 0) vector -= product(*known, overlaps(*known, vector));
  if (!(vector.norm() > least_share * length)) return false;
  append_columns(columns, vector.normalized());
  return true;
}

Eigensystem left_singular_system(MatrixXd matrix) {
  const int rows = static_cast<int>(matrix.rows()), columns = static_cast<int>(matrix.cols());
  Eigensystem system{Eigen::VectorXd::Zero(rows), MatrixXd::Identity(rows, rows)};
  MatrixXd right(columns, columns);
  if (matrix.size() > 0)
    check_lapack(LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'A', rows, columns, matrix.data(), rows, system.values.data(),
                                system.vectors.data(), rows, right.data(), columns),
                 "dgesdd");
  return system;
}

std::optional<MatrixXd> cholesky_factor(MatrixXd matrix) {
  const int size = static_cast<int>(matrix.rows());
  if (LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', size, matrix.data(), std::max(size, 1)) != 0) return std::nullopt;
  for (int column = 1; column < size; ++column) matrix.col(column).head(column).setZero();
  return matrix;
}

MatrixXd cholesky_solve(const MatrixXd& factor, MatrixXd right) {
  const int size = static_cast<int>(factor.rows());
  if (right.size() > 0)
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', size, right.cols(), factor.data(), size, right.data(), size);
  return right;
}

MatrixXd over_transposed_factor(MatrixXd rows, const MatrixXd& factor) {
  if (rows.size() > 0)
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, rows.rows(), rows.cols(), 1,
                factor.data(), factor.rows(), rows.data(), rows.rows());
  return rows;
}

MatrixXd solve_linear(MatrixXd matrix, MatrixXd right) {
  const int size = static_cast<int>(matrix.rows());
  std::vector<int> pivots(size);
  if (size > 0 &&
      LAPACKE_dgesv(LAPACK_COL_MAJOR, size, right.cols(), matrix.data(), size, pivots.data(), right.data(), size) != 0)
    right.setConstant(NAN);
  return right;
}

MatrixXcd solve_complex(MatrixXcd matrix, MatrixXcd right) {
  const int size = static_cast<int>(matrix.rows());
  std::vector<int> pivots(size);
  if (size > 0 &&
      LAPACKE_zgesv(LAPACK_COL_MAJOR, size, right.cols(), matrix.data(), size, pivots.data(), right.data(), size) != 0)
    right.setConstant(NAN);
  return right;
}

MatrixXd scaled_rows(const Eigen::VectorXd& factors, MatrixXd matrix) {
  for (long column = 0; column < matrix.cols(); ++column)
    for (long row = 0; row < matrix.rows(); ++row) matrix(row, column) *= factors[row];
  return matrix;
}

void append_columns(MatrixXd& matrix, const MatrixRef& columns) {
  matrix.conservativeResize(columns.rows(), matrix.cols() + columns.cols());
  matrix.rightCols(columns.cols()) = columns;
}

Eigen::VectorXd column_norms(const MatrixXd& matrix) {
  Eigen::VectorXd norms(matrix.cols());
  for (long n = 0; n < norms.size(); ++n) norms[n] = matrix.col(n).norm();
  return norms;
}

MatrixXd chosen_rows(const MatrixRef& matrix, const std::vector<long>& indices) {
  MatrixXd chosen(indices.size(), matrix.cols());
  for (long column = 0; column < chosen.cols(); ++column)
    for (long row = 0; row < chosen.rows(); ++row) chosen(row, column) = matrix(indices[row], column);
  return chosen;
}

MatrixXd chosen_columns(const MatrixXd& matrix, const std::vector<long>& indices) {
  MatrixXd chosen(matrix.rows(), indices.size());
  for (long n = 0; n < chosen.cols(); ++n)
    std::copy_n(matrix.data() + indices[n] * matrix.rows(), matrix.rows(), chosen.data() + n * matrix.rows());
  return chosen;
}

}  // namespace viscoheat
