// Integrals whose coefficients follow the solution from point to point, which no Form can give.
#pragma once

#include <functional>

#include "fem/space.hpp"

namespace viscoheat::fem {

/// A column for each field, with a row for each `Term::derivative`.
using Terms = Eigen::Matrix<double, 4, Eigen::Dynamic, 0, 4, 8>;

class Pointwise {
 public:
  /// Gauss's rule with `count` points along each axis of a cell.
  Pointwise(const Space& space, int count);

  /// From the terms of the fields at a point of a region, it adds to the factors on those of the test functions.
  using Integrand = std::function<void(int region, const Terms& fields, Terms& factors)>;

  /// `fields` has a column for each node, and so has the result, with a row for each of `tests` test functions.
  /// Only the regions that are `wanted` count.
  Eigen::MatrixXd integrals(const Eigen::MatrixXd& fields, int tests, const std::vector<bool>& wanted,
                            const Integrand& integrand) const;

 private:
  struct Point {
    Matrix3 to_cartesian;  // from derivatives by the reference coordinates
    double weight, per_radius;
  };

  const Space& space_;
  Eigen::MatrixXd shapes_;     // the four terms of each point in turn, for each node
  std::vector<Point> points_;  // of each cell in turn
};

}  // namespace viscoheat::fem
