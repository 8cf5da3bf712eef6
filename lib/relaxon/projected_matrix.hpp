// A dense symmetric matrix with one direction projected out, and what LAPACK finds in it.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "relaxon/block.hpp"

namespace viscoheat {

/// Either method overwrites the matrix, so only one can be called.
class ProjectedMatrix {
 public:
  /// Reads the lower triangle. `excluded` is a unit vector, or empty to project out nothing.
  ProjectedMatrix(Eigen::MatrixXd matrix, const Eigen::VectorXd& excluded);

  /// The inverse eigenvalues, descending, and the overlaps of their eigenvectors with the columns of `sources`;
  /// also the solutions for those sources.
  /// Nothing if the matrix is not positive definite beyond rounding.
  std::optional<BlockSpectrum> spectrum(Eigen::MatrixXd sources);

  /// `count` eigenvectors from the `first` on, in that same order.
  Eigen::MatrixXd eigenvectors(long first, long count);

 private:
  void reflect(Eigen::MatrixXd& vectors) const;
  double* corner() { return matrix_.data() + skipped_ * (matrix_.rows() + 1); }

  Eigen::MatrixXd matrix_;
  Eigen::VectorXd mirror_;  // the normal of the reflection that takes the excluded vector to the first axis
  int skipped_;             // 1 if that axis is left out, else 0
};

}  // namespace viscoheat
