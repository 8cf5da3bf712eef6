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

// Each column takes the root of its weight, and the negative ones are subtracted.
Eigen::MatrixXd weighted_squares(const Eigen::MatrixXd& columns, const Eigen::VectorXd& weights) {
  Eigen::MatrixXd scaled(columns.rows(), columns.cols());
  const auto with_sign = [&](double sign) {
    long count = 0;
    for (long n = 0; n < columns.cols(); ++n)
      if (sign * weights[n] > 0) scaled.col(count++) = std::sqrt(sign * weights[n]) * columns.col(n);
    return outer_square(scaled.leftCols(count));
  };
  return with_sign(1) - with_sign(-1);
}

}  // namespace viscoheat
