// Solving a problem on one mesh: steadily, in time, or for periodic heating.
#pragma once

#include "core/reporter.hpp"
#include "device/time_profiles.hpp"
#include "vhe/problem.hpp"

namespace viscoheat {

/// A column for each snapshot: the steady state, each output time, or each frequency's real and imaginary part.
struct Run {
  Eigen::MatrixXd values;
  Eigen::MatrixXd inflows;         // as Problem::inflows
  Eigen::MatrixXd delivered = {};  // their integrals over time
  Eigen::RowVectorXd stored = {};  // the integral of C (T − T̄) over the device
  double amplitude = 0;            // the largest norm of a transient's snapshots
  double time_error = 0;           // the largest error of a time step, as a share of the amplitude
};

Run steady_run(const Problem& problem);

Run frequency_run(const Problem& problem, const std::vector<double>& frequencies, Reporter& reporter);

/// Keeps each step's error below `tolerance` × `amplitude`. Without an amplitude it takes the longest steps that
/// follow the profiles, which is enough to find that amplitude and to judge the mesh.
Run transient_run(const Problem& problem, const Device& device, const std::vector<TimeProfile>& profiles,
                  double tolerance, std::optional<double> amplitude, Reporter& reporter);

/// The times of a transient's snapshots.
std::vector<double> output_times(const Transient& transient);

}  // namespace viscoheat
