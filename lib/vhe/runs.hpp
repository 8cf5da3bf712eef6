// Solving a problem on one mesh: steadily, in time, or for periodic heating.
#pragma once

#include "core/reporter.hpp"
#include "device/time_profiles.hpp"
#include "vhe/problem.hpp"

namespace viscoheat {

/// A column for each snapshot: the steady state, each output time, or each frequency's real and imaginary part.
struct Run {
  Eigen::MatrixXd values;
  Eigen::MatrixXd inflows;              // as Problem::inflows
  Eigen::MatrixXd delivered = {};       // their integrals over time
  Eigen::RowVectorXd stored = {};       // the integral of ∫ C dT from T̄ on, over the device
  std::vector<double> amplitudes = {};  // of a transient: for each output, the largest norm of those in its sight
  /// The largest error of a time step, as a share of the amplitude, or what an iteration has left.
  double error = 0;
};

Run steady_run(const Problem& problem);

Run frequency_run(const Problem& problem, const std::vector<double>& frequencies, Reporter& reporter);

/// Keeps each step's error below `tolerance` times the amplitude of its output. Without `amplitudes` it takes the
/// longest steps that follow the profiles, which is enough to find those and to judge the mesh.
Run transient_run(const Problem& problem, const Device& device, const std::vector<TimeProfile>& profiles,
                  double tolerance, const std::vector<double>& amplitudes, Reporter& reporter);

}  // namespace viscoheat
