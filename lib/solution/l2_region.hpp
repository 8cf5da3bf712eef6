// Means over the part of a device in which the laws are compared.
#pragma once

#include "device/device.hpp"
#include "fem/space.hpp"

namespace viscoheat {

/// Fields have a row for each node of the space. There is a result for each of their columns.
class L2Region {
 public:
  /// Fails if the device's `l2_region` holds no part of it.
  L2Region(const Device& device, const fem::Space& space);

  Eigen::VectorXd mean(const Eigen::MatrixXd& fields) const;
  Eigen::VectorXd root_mean_square(const Eigen::MatrixXd& fields) const;

 private:
  Sparse mass_;
  Eigen::VectorXd volumes_;  // of the nodes
};

}  // namespace viscoheat
