// The quantities of a run at some points.
#pragma once

#include "vhe/law.hpp"

namespace viscoheat {

/// The rows of one field, or of one component of a vector.
Eigen::MatrixXd rows_of(const Eigen::MatrixXd& matrix, int field, int fields);

/// Each quantity has a column for each snapshot. A vector has its components for each point in turn.
class Sampled {
 public:
  Sampled(const fem::Space& space, const fem::Sampler& sampler, const Law& law, const Eigen::MatrixXd& values);

  /// `derivative` is 0 for the value, and 1 + the axis for a derivative.
  Eigen::MatrixXd of(int field, int derivative = 0) const;
  Eigen::MatrixXd drift() const;
  Eigen::MatrixXd drift_flux() const;
  Eigen::MatrixXd heat_flux() const;
  /// In a plane it has one component.
  Eigen::MatrixXd vorticity() const;

 private:
  Eigen::MatrixXd vector_of(const std::vector<Eigen::MatrixXd>& components) const;
  Eigen::MatrixXd contracted(Matrix3 Medium::*tensor, const Eigen::MatrixXd& vector) const;

  const fem::Sampler& sampler_;
  const Law& law_;
  const Eigen::MatrixXd& values_;
  int dimension_;
  Eigen::VectorXd regions_;  // of the points
};

}  // namespace viscoheat
