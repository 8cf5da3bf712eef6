// Quadratic forms of many vectors at once. Their symmetry halves the work of a general product.
#pragma once

#include "algebra/products.hpp"

namespace viscoheat {

/// vᵀ · symmetric · v for each column v. It reads the lower triangle.
Eigen::VectorXd quadratic_forms(const MatrixRef& symmetric, const Eigen::MatrixXd& columns);

/// Σ weight v vᵀ over the columns v.
Eigen::MatrixXd weighted_squares(const Eigen::MatrixXd& columns, const Eigen::VectorXd& weights);

}  // namespace viscoheat
