#include "algebra/gauss_rule.hpp"

#include <cmath>
#include <utility>

#include "core/constants.hpp"

namespace viscoheat {

// Newton's method on Legendre's polynomial.
std::vector<WeightedPoint> unit_rule(int count) {
  std::vector<WeightedPoint> rule;
  for (int root = 0; root < count; ++root) {
    double x = std::cos(pi * (root + 0.75) / (count + 0.5)), slope = 1;
    for (int step = 0; step < 8; ++step) {
      double value = 1, before = 0;
      for (int n = 1; n <= count; ++n) before = std::exchange(value, ((2 * n - 1) * x * value - (n - 1) * before) / n);
      slope = count * (x * value - before) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

}  // namespace viscoheat
