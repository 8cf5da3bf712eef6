// What the benchmarks of a device's sweep share.
#pragma once

#include <fmt/format.h>

#include "boltzmann/device/device_flow.hpp"
#include "rates.hpp"

namespace viscoheat {

inline Relaxons relaxons_in(const std::string& path) {
  const netcdf::Reader file(path);
  Relaxons relaxons = read_relaxons(file);
  relaxons.compact = read_compact_matrices(file, relaxons.phonons);
  return relaxons;
}

/// For a steady flow in triangles or tetrahedra, beside the peak of one core.
inline void report_sweep_rates(const SweptModes& modes, long cells, const DeviceFlow& flow) {
  static const double peak = peak_rate();
  const Sweep::Work& work = flow.work;
  const double visits = 2.0 * flow.steps * static_cast<double>(modes.size() * cells),
               nodes = 1.0 + static_cast<double>(modes.velocity.cols());
  // For a mode in a cell: the operations of crossing it, and those of the two products at its nodes.
  const double flight_flops = nodes == 3 ? 125 : 190,
               collision_flops =
                   2 * nodes * static_cast<double>(modes.parts[0].basis.cols() + modes.parts[1].basis.cols()),
               seconds = work.flight_seconds + work.collision_seconds;
  fmt::print("    {:.1f} ns for a mode in a cell. Of the peak: flights {:.0f}%, collisions {:.0f}%, both {:.0f}%\n",
             1e9 * seconds / visits, 100 * visits * flight_flops / work.flight_seconds / peak,
             100 * visits * collision_flops / work.collision_seconds / peak,
             100 * visits * (flight_flops + collision_flops) / seconds / peak);
}

}  // namespace viscoheat
