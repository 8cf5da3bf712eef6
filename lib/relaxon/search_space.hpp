// Solving Ω x = source in one block, by Galerkin's method on a growing space.
//
// This is the block method of conjugate gradients, preconditioned by 1/Γ, with the basis kept. It works with
// y = √Γ x, for which the matrix has its eigenvalues between 0 and 3 at any temperature.
#pragma once

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {

/// The space is started afresh from the solution when it has this many vectors for each source.
inline constexpr int search_depth = 60;

class SearchSpace {
 public:
  /// `guess` has a column for each of some vectors that may be near the solution, or none.
  SearchSpace(const Block& block, double temperature, const Eigen::MatrixXd& linewidths, const Eigen::MatrixXd& guess);

  /// The vectors whose products with Ω are needed next, as columns; none once it has converged.
  Eigen::MatrixXd wanted() const { return scaled_rows(inverse_root_, pending_); }
  /// Takes those products, and improves the solution.
  void accept(const Eigen::MatrixXd& products);

  /// An estimate of the relative error in source · solution.
  double error() const { return error_; }
  /// The columns span the solutions for all sources.
  Eigen::MatrixXd solution() const { return scaled_rows(inverse_root_, product(basis_, weights_)); }
  /// The Ritz pairs of ΠΩΠ on the space. Their sums give source · solution.
  BlockSpectrum ritz_spectrum() const;

 private:
  Eigen::MatrixXd new_directions(const Eigen::MatrixXd& candidates) const;
  Eigen::MatrixXd projected_factor() const;
  void restart();

  const Block& block_;
  Eigen::VectorXd inverse_root_;  // 1/√Γ
  Eigen::MatrixXd excluded_;      // θ⁰ in these variables, or no column
  Eigen::MatrixXd sources_;       // in these variables
  Eigen::MatrixXd targets_;       // an orthonormal basis of the sources
  Eigen::MatrixXd basis_, products_, pending_;
  Eigen::MatrixXd projected_;  // basisᵀ products
  Eigen::MatrixXd weights_;    // of the basis in the solution for each target
  double error_ = 0;
};

/// A spectrum of `count` Ritz pairs with the same sums.
BlockSpectrum compressed(const BlockSpectrum& spectrum, long count);

}  // namespace viscoheat
