// Solving gratings, ribbons or films by every law.
#pragma once

#include "boltzmann/comparison.hpp"
#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Fills in a comparison that has its sample, sizes and settings. Without temperatures it takes those of the
/// relaxons, and for gratings without times it chooses ones that cover all signals.
Comparison compare_laws(const Relaxons& relaxons, Comparison request, Reporter& reporter);

/// The index of a temperature among the relaxons'. A collision matrix cannot be interpolated, so it must be there.
std::size_t temperature_row(const Relaxons& relaxons, double temperature);

/// Warns if the modes that meet on the zone boundary, whose heat the Boltzmann solvers leave out, hold over 1% of κ
/// along a direction.
void check_spread(const Spectrum& spectrum, const Vector3& direction, Reporter& reporter);

}  // namespace viscoheat
