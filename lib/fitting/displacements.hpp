// Displaced supercells, and the forces that constants of one order give in them: −Φ u…u / (order − 1)!
#pragma once

#include <functional>

#include "fitting/constant_space.hpp"

namespace viscoheat {

/// A symmetric linear map, after which a fit compares forces. Without one, all forces count alike.
using ForceWeights = std::function<Eigen::MatrixXd(const Eigen::MatrixXd&)>;

/// Matrices of displacements and forces have three rows for each site, and a column for each supercell.
class Displacements {
 public:
  explicit Displacements(Eigen::MatrixXd steps, ForceWeights weights = {});

  const Eigen::MatrixXd& steps() const { return steps_; }
  /// Whether each supercell has only one or two displaced atoms.
  bool systematic() const { return systematic_; }

  Eigen::MatrixXd weighted(Eigen::MatrixXd forces) const { return weights_ ? weights_(forces) : std::move(forces); }

  /// They are weighted.
  Eigen::MatrixXd forces(const ConstantSpace& space, const Eigen::VectorXd& values) const;
  /// The transpose of that map, but for the order of a cluster's later legs.
  Eigen::VectorXd overlaps_with(const ConstantSpace& space, const Eigen::MatrixXd& forces) const;

 private:
  template <typename Visit>
  void for_each_site(const ConstantSpace& space, const Visit& visit) const;

  Eigen::VectorXd plain_overlaps(const ConstantSpace& space, const Eigen::MatrixXd& forces) const;

  Eigen::MatrixXd steps_, in_lanes_;  // the second only if they are random
  ForceWeights weights_;
  std::vector<std::vector<int>> displaced_;  // the sites in each supercell
  bool systematic_ = true;
};

}  // namespace viscoheat
