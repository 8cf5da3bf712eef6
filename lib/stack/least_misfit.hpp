// Nonlinear least squares between bounds, by the method of Levenberg and Marquardt with a region of trust.
#pragma once

#include <Eigen/Core>
#include <functional>

namespace viscoheat {

/// One is a large step in each unknown.
struct MisfitProblem {
  /// They are not finite, or there are none, at a place that is not allowed.
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> misfits;
  Eigen::VectorXd least, most;
  double step;  // over which the slopes are taken
};

struct LeastMisfit {
  Eigen::VectorXd place, misfits;
  Eigen::MatrixXd slopes = {};  // of the misfits, at that place
  bool settled = false;

  /// Infinite if the start was not allowed.
  double sum_of_squares() const;
};

/// The minimum that is reached from `start`.
LeastMisfit least_misfit(const MisfitProblem& problem, const Eigen::VectorXd& start);

}  // namespace viscoheat
