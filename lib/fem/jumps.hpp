// Quadrature for functions that jump inside a cell, such as a heater with a sharp edge.
#pragma once

#include <functional>

#include "meshing/simplex.hpp"

namespace viscoheat::fem {

/// `rule` on each of the pieces between the jumps of `function` in the reference simplex. That is exact for a flat
/// jump. For a curved one, the pieces that it crosses are first halved `halvings` times.
Quadrature split_at_jumps(const Quadrature& rule, int dimension, int halvings,
                          const std::function<double(const Barycentric&)>& function);

}  // namespace viscoheat::fem
