// What a mesh of wavevectors gets wrong in a solution of the Boltzmann equation.
#pragma once

#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Warns if the modes that meet on the zone boundary, whose heat the Boltzmann solvers leave out, hold over 1% of κ
/// along a direction.
void check_spread(const Spectrum& spectrum, const Vector3& direction, Reporter& reporter);

}  // namespace viscoheat
