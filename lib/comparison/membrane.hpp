// A thermal grating in a free membrane, which is a stack of one layer.
#pragma once

#include <map>

#include "boltzmann/error_budget.hpp"
#include "comparison/results.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

struct MembraneGrating {
  std::map<double, double> signal;  // by time: the amplitude over its first value
  ErrorBudget error;                // the most that it may be off
};

/// The pulse heats the whole thickness evenly. The first row of `axes` is along the grating, and the second is normal
/// to the faces. The request gives the thickness, the grains and the tolerance.
MembraneGrating membrane_grating(const Relaxons& relaxons, std::size_t row, const Matrix3& axes,
                                 const Comparison& request, double period, std::vector<double> times);

}  // namespace viscoheat
