// Products of dense real and complex matrices, by BLAS.
//
// Eigen's own product is compiled for the oldest processor, and anew for each pair of operand types. So matrices that
// may be large are multiplied here. Sizes that do not match are a std::logic_error in every build.
#pragma once

#include <Eigen/Core>

namespace viscoheat {

/// A matrix, a vector or a block of either, without a copy. Any other expression is evaluated first.
using MatrixRef = Eigen::Ref<const Eigen::MatrixXd>;

/// left · right
Eigen::MatrixXd product(const MatrixRef& left, const MatrixRef& right);
Eigen::MatrixXcd complex_product(const Eigen::MatrixXcd& left, const Eigen::MatrixXcd& right);
/// leftᵀ · right
Eigen::MatrixXd overlaps(const MatrixRef& left, const MatrixRef& right);
/// leftᵀ · diag(weights) · right
Eigen::MatrixXd overlaps(const MatrixRef& left, const Eigen::VectorXd& weights, const MatrixRef& right);
/// columnsᵀ · diag(weights) · columns, for weights that are not negative. It takes half the time, and makes no copy.
Eigen::MatrixXd gram_of(const MatrixRef& columns, const Eigen::VectorXd& weights);
/// left · rightᵀ
Eigen::MatrixXd outer_product(const MatrixRef& left, const MatrixRef& right);
/// matrix · matrixᵀ, in half the time
Eigen::MatrixXd outer_square(const MatrixRef& matrix);

/// (1 − kernel · gram)⁻¹ kernel. With gram = Bᵀ D⁻¹ B it stands in Woodbury's identity:
/// (D − B kernel Bᵀ)⁻¹ = D⁻¹ + D⁻¹ B · this · Bᵀ D⁻¹.
Eigen::MatrixXd repeated_scattering(const Eigen::MatrixXd& kernel, const Eigen::MatrixXd& gram);

}  // namespace viscoheat
