// What the cells add to a law's weak form when its coefficients follow the temperature.
//
// The linear matrices are kept, so Anderson's iteration needs no new factor unless the coefficients change severalfold.
#pragma once

#include "vhe/law.hpp"

namespace viscoheat {

class CellExcess {
 public:
  /// With `count` points of quadrature along each axis of a cell. The default is as exact as the elements need.
  CellExcess(const fem::Space& space, const Law& law, std::optional<int> count = {});

  /// The two are those of `sparse::Excess`.
  Eigen::VectorXd content(const Eigen::VectorXd& values) const;
  Eigen::VectorXd forces(const Eigen::VectorXd& values, const Eigen::VectorXd& rates) const;

 private:
  const Law& law_;
  fem::Pointwise points_;
  std::vector<bool> varying_;  // by region
};

}  // namespace viscoheat
