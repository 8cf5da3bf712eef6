#include "boltzmann/products.hpp"

namespace viscoheat {

using Eigen::MatrixXd;

MatrixXd overlaps(const MatrixXd& left, const MatrixXd& right) { return left.transpose() * right; }

MatrixXd overlaps(const MatrixXd& left, const Eigen::VectorXd& weights, const MatrixXd& right) {
  return overlaps(left, scaled_rows(weights, right));
}

MatrixXd repeated_scattering(const MatrixXd& kernel, const MatrixXd& gram) {
  MatrixXd loop = -(kernel * gram);
  for (long n = 0; n < loop.rows(); ++n) loop(n, n) += 1;
  return solve_linear(std::move(loop), kernel);
}

}  // namespace viscoheat
