#include "algebra/quadratic_forms.hpp"

#include "algebra/lapack.hpp"

namespace viscoheat {

Eigen::VectorXd quadratic_forms(const MatrixRef& symmetric, const Eigen::MatrixXd& columns) {
  Eigen::MatrixXd half = symmetric, once = columns;
  for (long n = 0; n < half.rows(); ++n) half(n, n) /= 2;
  cblas_dtrmm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, once.rows(), once.cols(), 2,
              half.data(), half.rows(), once.data(), once.rows());
  Eigen::VectorXd forms(columns.cols());
  for (long n = 0; n < forms.size(); ++n) forms[n] = once.col(n).dot(columns.col(n));
  return forms;
}

// BLAS has no weights, so each column takes the root of its own, and the negative ones are subtracted.
Eigen::MatrixXd weighted_squares(const Eigen::MatrixXd& columns, const Eigen::VectorXd& weights) {
  const long size = columns.rows();
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(size, size), scaled(size, columns.cols());
  for (const double sign : {1, -1}) {
    long count = 0;
    for (long n = 0; n < columns.cols(); ++n)
      if (sign * weights[n] > 0) scaled.col(count++) = std::sqrt(sign * weights[n]) * columns.col(n);
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, size, count, sign, scaled.data(), size, 1, sum.data(), size);
  }
  for (long column = 1; column < size; ++column)
    for (long row = 0; row < column; ++row) sum(row, column) = sum(column, row);
  return sum;
}

}  // namespace viscoheat
