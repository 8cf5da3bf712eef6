#include "boltzmann/products.hpp"

#include "core/lapack.hpp"
#include "core/linear_algebra.hpp"

namespace viscoheat {

using Eigen::MatrixXd;

namespace {

MatrixXd multiplied(const MatrixView& left, CBLAS_TRANSPOSE turn, const MatrixView& right) {
  MatrixXd result = MatrixXd::Zero(turn == CblasTrans ? left.cols() : left.rows(), right.cols());
  if (result.size() == 0 || right.rows() == 0) return result;
  if (right.cols() == 1)
    cblas_dgemv(CblasColMajor, turn, left.rows(), left.cols(), 1, left.data(), left.outerStride(), right.data(), 1, 1,
                result.data(), 1);
  else
    cblas_dgemm(CblasColMajor, turn, CblasNoTrans, result.rows(), result.cols(), right.rows(), 1, left.data(),
                left.outerStride(), right.data(), right.outerStride(), 1, result.data(), result.rows());
  return result;
}

}  // namespace

MatrixXd product(const MatrixView& left, const MatrixView& right) { return multiplied(left, CblasNoTrans, right); }

MatrixXd overlaps(const MatrixView& left, const MatrixView& right) { return multiplied(left, CblasTrans, right); }

MatrixXd overlaps(const MatrixView& left, const Eigen::VectorXd& weights, const MatrixView& right) {
  return overlaps(left, scaled_rows(weights, right));
}

MatrixXd scaled_rows(const Eigen::VectorXd& weights, MatrixXd matrix) {
  for (long column = 0; column < matrix.cols(); ++column)
    for (long row = 0; row < matrix.rows(); ++row) matrix(row, column) *= weights[row];
  return matrix;
}

MatrixXd repeated_scattering(const MatrixXd& kernel, const MatrixXd& gram) {
  MatrixXd loop = -product(kernel, gram);
  for (long n = 0; n < loop.rows(); ++n) loop(n, n) += 1;
  return solve_linear(std::move(loop), kernel);
}

}  // namespace viscoheat
