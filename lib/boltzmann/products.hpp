// The products of tall matrices in which the solvers spend their time, by BLAS.
#pragma once

#include <Eigen/Core>

namespace viscoheat {

using MatrixView = Eigen::Ref<const Eigen::MatrixXd>;

/// left · right
Eigen::MatrixXd product(const MatrixView& left, const MatrixView& right);
/// leftᵀ · right
Eigen::MatrixXd overlaps(const MatrixView& left, const MatrixView& right);
/// leftᵀ · diag(weights) · right
Eigen::MatrixXd overlaps(const MatrixView& left, const Eigen::VectorXd& weights, const MatrixView& right);
/// diag(weights) · matrix
Eigen::MatrixXd scaled_rows(const Eigen::VectorXd& weights, Eigen::MatrixXd matrix);

/// (1 − kernel · gram)⁻¹ kernel. With gram = Bᵀ D⁻¹ B it stands in Woodbury's identity:
/// (D − B kernel Bᵀ)⁻¹ = D⁻¹ + D⁻¹ B · this · Bᵀ D⁻¹.
Eigen::MatrixXd repeated_scattering(const Eigen::MatrixXd& kernel, const Eigen::MatrixXd& gram);

}  // namespace viscoheat
