// Small symmetric eigenproblems.
#pragma once

#include <Eigen/Core>

namespace viscoheat {

struct Eigensystem {
  Eigen::VectorXd values;  // ascending
  Eigen::MatrixXd vectors;
};

Eigensystem eigensystem(const Eigen::MatrixXd& symmetric);

/// An orthonormal basis, as columns, of the space onto which an orthogonal projector projects.
Eigen::MatrixXd range_of(const Eigen::MatrixXd& projector);

}  // namespace viscoheat
