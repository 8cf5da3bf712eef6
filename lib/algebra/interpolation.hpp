// Interpolation that adds no peaks of its own.
#pragma once

#include <vector>

namespace viscoheat {

/// The monotone cubic of Fritsch and Butland through the points (xs[n], ys[n]), at `x`. The xs ascend.
/// A NaN among the ys spoils only the two intervals beside it.
double monotone_cubic(const std::vector<double>& xs, const std::vector<double>& ys, double x);

}  // namespace viscoheat
