// Sweeps, repeated until the moments of a steady flow have settled.
#pragma once

#include "boltzmann/device/sweep.hpp"
#include "core/reporter.hpp"

namespace viscoheat {

struct Iterated {
  Eigen::VectorXd state;
  int steps;
  Sweep::Work work;
};

/// Stops at a relative error of `tolerance`. Without a contact, the level of the temperature is arbitrary.
Iterated iterated(const MomentLayout& layout, const HeatSources& sources, double tolerance, Reporter& reporter);

/// The error of the last of three models, each of which is about twice as fine as the one before.
double refinement_error(double last_change, double earlier_change);

/// The bytes that the iteration needs, on a mesh with `growth` times these cells.
double iteration_memory(const SweptModes& gas, const Simplices& simplices, double growth = 1);

}  // namespace viscoheat
