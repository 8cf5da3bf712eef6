// Displaced supercells, and the forces that constants of one order give in them: −Φ u…u / (order − 1)!
#pragma once

#include "fitting/constant_space.hpp"

namespace viscoheat {

/// Matrices of displacements and forces have three rows for each site, and a column for each supercell.
class Displacements {
 public:
  explicit Displacements(Eigen::MatrixXd steps);

  const Eigen::MatrixXd& steps() const { return steps_; }
  /// Whether each supercell has only one or two displaced atoms.
  bool systematic() const { return systematic_; }

  Eigen::MatrixXd forces(const ConstantSpace& space, const Eigen::VectorXd& values) const;
  /// The transpose of that map.
  Eigen::VectorXd overlaps_with(const ConstantSpace& space, const Eigen::MatrixXd& forces) const;

 private:
  template <typename Visit>
  void for_each_site(const ConstantSpace& space, const Visit& visit) const;
  template <typename Visit>
  void for_each_batch(const ConstantSpace& space, const Visit& visit) const;

  Eigen::MatrixXd steps_;
  std::vector<std::vector<int>> displaced_;  // the sites in each supercell
  bool systematic_ = true;
};

}  // namespace viscoheat
