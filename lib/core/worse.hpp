// The larger of two errors, where one that is not known must not be forgotten.
#pragma once

#include <cmath>

namespace viscoheat {

/// NaN if either is. std::max drops a NaN in its second place, and std::fmax in both.
inline double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

}  // namespace viscoheat
