// Quadrature on an interval.
#pragma once

#include <vector>

namespace viscoheat {

struct WeightedPoint {
  double at, weight;
};

/// Gauss's rule on 0 to 1, which is exact to degree 2 `count` − 1.
std::vector<WeightedPoint> unit_rule(int count);

}  // namespace viscoheat
