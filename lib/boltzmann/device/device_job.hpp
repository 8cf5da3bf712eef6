// What all solutions of one device share, whatever their mesh and their modes.
#pragma once

#include "boltzmann/device/condenser.hpp"
#include "boltzmann/device/time_plan.hpp"

namespace viscoheat {

/// A choice: the frequencies at which the mesh and the modes are judged. The rest are solved only on the last mesh.
inline constexpr std::size_t judged_frequencies = 6;

struct DeviceJob {
  /// It may take `memory` bytes.
  DeviceJob(const Device& device, const PhononGas& gas, double tolerance, double memory, Reporter& reporter);

  Condenser condenser_of(const PhononGas& gas) const {
    return {gas, enclosure, mirrors_at_walls(gas.mirrors, simplices)};
  }
  SweptModes modes_of(const PhononGas& gas) const { return {gas, rank_share, tolerance, enclosure}; }
  double bytes_for(const SweptModes& swept, const Simplices& on, double growth = 1) const;
  /// For the meshes that even the roughest estimate of the error needs.
  double least_bytes_for(const SweptModes& swept) const;
  /// Refuses what can be known before the first sweep, so that a dry run does too.
  void check(const SweptModes& swept) const;

  /// At these frequencies, or the steady flow.
  std::vector<DeviceFlow> flows(const SweptModes& swept, const fem::Space& on,
                                const std::vector<double>& frequencies) const;
  /// Two models that are to be compared on one mesh keep the same rates, so only the first of them is `fresh`.
  DeviceRun run(const SweptModes& swept, const fem::Space& on, bool fresh);

  const Device& device;
  double tolerance, memory;
  Reporter& reporter;
  fem::Space space;  // on the first mesh
  Simplices simplices;
  Enclosure enclosure;
  std::optional<TimePlan> plan;
  double rank_share = 1;
};

inline double change_between(const DeviceRun& run, const DeviceRun& other) {
  return run.marks.change_to(other.marks.values);
}

}  // namespace viscoheat
