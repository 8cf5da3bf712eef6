// What a gas's slow distributions carry through each facet of a mesh.
#pragma once

#include "boltzmann/device/swept_modes.hpp"

namespace viscoheat {

/// Sums over the modes of (v · n) × area × the products of two slow distributions. A facet is named by the unknown
/// opposite it.
class SlowFluxes {
 public:
  SlowFluxes(const SweptModes& gas, const Simplices& simplices);

  /// Over the modes that leave the cell there, and over all.
  Eigen::Map<const Eigen::MatrixXd> outgoing(long facet) const { return {&outgoing_(0, facet), count_, count_}; }
  Eigen::MatrixXd net(long facet) const { return 2 * outgoing(facet).cwiseProduct(unlike_); }

 private:
  long count_;
  Eigen::MatrixXd unlike_;    // 1 where two slow distributions differ in parity, else 0
  Eigen::MatrixXd outgoing_;  // a column for each facet
};

}  // namespace viscoheat
