// Solving the Boltzmann equation in a device to a tolerance, by refining its mesh.
#pragma once

#include "boltzmann/device/plane_flow.hpp"

namespace viscoheat {

struct ExactDevice {
  fem::Space space;  // of first order
  PlaneFlow flow;
  double discretisation_error, rank_error;  // relative, in the currents
};

/// The gas at the device's temperature, in its axes.
PhononGas gas_in(const Device& device, const Relaxons& relaxons);

/// Stops short of the tolerance, with a warning, where a finer mesh would need more than `memory` bytes.
ExactDevice solve_exactly(const Device& device, const PhononGas& gas, double tolerance, double memory,
                          Reporter& reporter);

/// The size of that job, with its likely memory and time. Fails if the job would be refused at its start.
std::string device_plan(const Device& device, const PhononGas& gas, double tolerance, double memory);

}  // namespace viscoheat
