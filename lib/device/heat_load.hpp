// Heat that is fed into a device: through a wall or into its volume.
#pragma once

#include "device/device.hpp"
#include "fem/space.hpp"

namespace viscoheat {

/// ∫ w (value − offset), summed over quadrature points.
class HeatLoad {
 public:
  HeatLoad(const fem::Space& space, std::vector<fem::WeightedPoint> points, Expression value, double offset = 0);

  /// The power at each node.
  const Eigen::VectorXd& at(double time) const;

 private:
  std::vector<fem::WeightedPoint> points_;
  Expression value_;
  double offset_;
  fem::Sparse matrix_;
  mutable double last_time_ = NAN;
  mutable Eigen::VectorXd last_;
};

/// For each cell, its part in the error with which quadrature sums the device's sources and fluxes at these times,
/// as a share of their power. A spot that is narrow against the cells shows here, and hardly in the solution.
Eigen::VectorXd load_error_shares(const fem::Space& space, const Device& device, const std::vector<double>& times);

}  // namespace viscoheat
