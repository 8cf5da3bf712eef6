// The products of tall matrices in which the solvers spend their time.
#pragma once

#include "core/linear_algebra.hpp"
#include "core/matrix_product.hpp"

namespace viscoheat {

/// leftᵀ · right
Eigen::MatrixXd overlaps(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right);
/// leftᵀ · diag(weights) · right
Eigen::MatrixXd overlaps(const Eigen::MatrixXd& left, const Eigen::VectorXd& weights, const Eigen::MatrixXd& right);

/// (1 − kernel · gram)⁻¹ kernel. With gram = Bᵀ D⁻¹ B it stands in Woodbury's identity:
/// (D − B kernel Bᵀ)⁻¹ = D⁻¹ + D⁻¹ B · this · Bᵀ D⁻¹.
Eigen::MatrixXd repeated_scattering(const Eigen::MatrixXd& kernel, const Eigen::MatrixXd& gram);

}  // namespace viscoheat
