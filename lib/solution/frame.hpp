// What the solutions of all solvers have in common: the mesh, the places to report, and the way to values there.
#pragma once

#include "device/device.hpp"
#include "fem/space.hpp"
#include "solution/solution.hpp"

namespace viscoheat {

struct Frame {
  Solution solution;  // without outputs or errors
  /// From values at the space's nodes to values and derivatives at the solution's nodes, probes and cut points.
  fem::Sampler nodes, probes, cuts;
};

Frame frame_of(const Device& device, const fem::Space& space);

/// A row with a size for each step, from those of the snapshots: the two parts of a frequency add in squares.
Eigen::MatrixXd sizes_at_steps(const Solution& solution, const Eigen::VectorXd& sizes);

/// Sets the values at points outside the device to NaN. `values` has the same number of rows for each point.
Eigen::MatrixXd blank_outside(Eigen::MatrixXd values, const fem::Sampler& sampler);

/// Fails if a probe, or the whole of a cut, is outside the device, or if they would make the output too large.
/// Warns of a probe where the temperature jumps.
void check_samples(const Device& device, Reporter& reporter);

}  // namespace viscoheat
