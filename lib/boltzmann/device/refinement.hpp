// Solving the Boltzmann equation in a device to a tolerance, by refining its mesh.
#pragma once

#include "boltzmann/device/time_plan.hpp"

namespace viscoheat {

struct ExactDevice {
  fem::Space space;  // of first order
  DeviceRun run;
  ErrorBudget error;  // as the Gauges measure them
};

/// The gas at the device's temperature, in its axes, and without the faces of a flake.
PhononGas gas_in(const Device& device, const Relaxons& relaxons);

/// A choice: more pairs of condensed modes would take hours.
inline constexpr long most_device_pairs = 60'000;

/// Stops short of the tolerance, with a warning, where a finer mesh would need more than `memory` bytes, or where the
/// modes that fit in it and in `most_pairs` are too few for a finer mesh to help.
ExactDevice solve_exactly(const Device& device, const PhononGas& gas, double tolerance, double memory,
                          Reporter& reporter, long most_pairs = most_device_pairs);

}  // namespace viscoheat
