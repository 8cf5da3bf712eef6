// A solution as a few steady flows, each of which stands for one pace of change.
//
// A transient's Laplace transform at a real s obeys the steady equations with s added to every rate.
#pragma once

#include "device/device.hpp"
#include "solution/solution.hpp"

namespace viscoheat {

/// Fields at the nodes. Temperatures count from the reference, and a vector has a column for each node.
struct Flow {
  Eigen::VectorXd temperature, temperature_fourier;
  Eigen::Matrix3Xd flux, flux_fourier, drift;
  Eigen::VectorXd currents;
};

struct Pace {
  double rate;              // s, or ω, in 1/s
  std::vector<Flow> flows;  // one, or a real and an imaginary part
  double weight;            // its amplitude, as a share of what the user sees beside it
};

/// Calls `visit` for each.
void for_each_pace(const Device& device, const Solution& solution, const std::function<void(const Pace&)>& visit);

}  // namespace viscoheat
