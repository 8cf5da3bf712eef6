// Values from zero to an end.
#pragma once

#include <cmath>
#include <vector>

namespace viscoheat {

inline std::vector<double> evenly_until(double end, int count) {
  std::vector<double> values(count);
  for (int n = 0; n < count; ++n) values[n] = end * n / (count - 1);
  return values;
}

/// Zero, and then even steps of the logarithm from `first` on.
inline std::vector<double> logarithmically_until(double first, double end, int count) {
  std::vector<double> values(count);
  for (int n = 1; n < count; ++n) values[n] = first * std::pow(end / first, (n - 1.0) / (count - 2));
  return values;
}

/// Evenly spaced if the steps are then no longer than `longest_step`, and otherwise logarithmically from `first` on.
inline std::vector<double> resolving_until(double first, double longest_step, double end, int count) {
  return end / (count - 1) <= longest_step ? evenly_until(end, count) : logarithmically_until(first, end, count);
}

}  // namespace viscoheat
