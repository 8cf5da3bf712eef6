// The gas that results when the pairs of modes are projected on a few new ones.
#pragma once

#include "algebra/products.hpp"
#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {

/// How each old pair enters the new ones, of which it meets up to `shapes` in a row.
struct ModeProjection {
  ModeProjection(long size, long shapes) : firsts(size), signs(size), weights(Eigen::MatrixXd::Zero(shapes, size)) {}

  Eigen::MatrixXd operator()(const MatrixRef& columns, bool odd) const;
  /// With its kernels as they were, and the images in these of its mirrors.
  PhononGas projected(const PhononGas& gas, const Mirrors& mirrors) const;
  /// For a flow that changes. The columns of `flows` are the odd distributions that keep their inertia.
  std::array<InScattering, 2> inertias(const PhononGas& gas, const PhononGas& projected,
                                       const Eigen::MatrixXd& flows) const;

  // Of the old pairs. One that is left out has the sign 0.
  std::vector<int> firsts;
  std::vector<double> signs;
  Eigen::MatrixXd weights;
  // Of the new ones. A leader is the first old pair of a cluster.
  std::vector<double> rates, frequencies;
  std::vector<int> leaders;
};

}  // namespace viscoheat
