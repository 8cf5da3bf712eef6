// Nonlinear least squares, by Eigen's method of Levenberg and Marquardt.
#pragma once

#include <Eigen/Core>
#include <functional>

namespace viscoheat {

struct LeastMisfit {
  Eigen::VectorXd place, misfits;
  Eigen::MatrixXd slopes;  // of the misfits, at that place
  bool settled;
};

/// Starts at zero, in unknowns for which one is a large step. The slopes are central differences over `step`.
LeastMisfit least_misfit(const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& misfits, int unknowns,
                         double step);

}  // namespace viscoheat
