// Heat that is fed into a device: through a wall or into its volume.
#pragma once

#include "device/drives.hpp"

namespace viscoheat {

/// ∫ w drive, summed over quadrature points.
class HeatLoad {
 public:
  HeatLoad(const fem::Space& space, std::vector<fem::WeightedPoint> points, Drive drive);
  HeatLoad(const fem::Space& space, const Drive& drive) : HeatLoad(space, drive.integration().points(space), drive) {}

  /// The power at each node.
  Eigen::VectorXd at(double time) const;

 private:
  std::vector<fem::WeightedPoint> points_;
  Drive drive_;
  Sparse matrix_;
  mutable double last_time_ = NAN;
  mutable std::vector<std::pair<int, double>> last_;  // the nodes that get any: few, for one of many boundaries
};

/// For each cell, its part in the error with which quadrature sums a drive, as a share of the sum.
/// A spot that is narrow against the cells shows here, and hardly in the solution.
Eigen::VectorXd load_error_shares(const fem::Space& space, const Drive& drive);

}  // namespace viscoheat
