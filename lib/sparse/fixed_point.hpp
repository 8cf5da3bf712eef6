// Anderson's acceleration of the iteration y ← y − correction(y). For a linear problem it is GMRES.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <string>

namespace viscoheat::sparse {

struct FixedPoint {
  bool converged;
  Eigen::VectorXd values;
  double error;  // the last correction over the values
  int steps;
  std::string obstacle = {};  // what `correction` has failed with, if it has
};

/// Sizes are measured with `weights` on the components. It gives up as soon as it stops making progress.
FixedPoint fixed_point(const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& correction, Eigen::VectorXd values,
                       const Eigen::VectorXd& weights, double tolerance);

}  // namespace viscoheat::sparse
