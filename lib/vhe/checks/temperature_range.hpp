// Whether a solution's temperatures stay where its coefficients hold.
#pragma once

#include "solution/solution.hpp"
#include "vhe/adapt.hpp"

namespace viscoheat {

/// For a nonlinear run: fails if either law takes a region outside the range in which it is known.
void check_temperatures(const std::vector<Region>& regions, const DeviceEquations& equations, const Solved& solved);

/// Warns if the temperature strays far from the reference, about which the solution is linear.
void warn_of_swing(const Device& device, const Solution& solution, Reporter& reporter);

/// For a linear run: warns if coefficients at the local temperature would move it by over 10%. Where they are not
/// known, it warns of a large swing.
void warn_if_nonlinear(const Device& device, const Law& law, const Solved& solved, const Solution& solution,
                       Reporter& reporter);

}  // namespace viscoheat
