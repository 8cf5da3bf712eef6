// A thermal grating in a free membrane, which is a stack of one layer.
#pragma once

#include <map>

#include "comparison/results.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

struct MembraneGrating {
  std::map<double, double> signal;  // by time: the amplitude over its first value
  /// The most that each part of the error may move it.
  double discretisation_error, rank_error, grazing_error;
};

/// The pulse heats the whole thickness evenly. The first row of `axes` is along the grating, and the second is normal
/// to the faces. The request gives the thickness, the grains and the tolerance.
MembraneGrating membrane_grating(const Relaxons& relaxons, std::size_t row, const Matrix3& axes,
                                 const Comparison& request, double period, std::vector<double> times);

}  // namespace viscoheat
