#include "boltzmann/device/device_plan.hpp"

#include <omp.h>

#include "boltzmann/device/device_job.hpp"
#include "boltzmann/device/mesh_steps.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

// What a dry run assumes, from `make bench BENCH=boltzmann` on the paper's device and one core with AVX2.
constexpr double cells_times_tolerance = 15, pairs_times_root_tolerance = 100, usual_sweeps = 20;
constexpr double more_pairs_in_solid = 4;                                                   // from the example fin
constexpr double flops_per_second = 3e10, flight_flops = 1000, slow_solver_seconds = 2e-5;  // the last two for a cell

}  // namespace

std::string device_plan(const Device& device, const PhononGas& gas, double tolerance, double memory) {
  Reporter silent;
  const DeviceJob start(device, gas, tolerance, memory, silent);
  const double pairs_wanted =
      (device.dimension() == 3 ? more_pairs_in_solid : 1) * pairs_times_root_tolerance / std::sqrt(tolerance);
  const SweptModes swept = start.modes_of(start.condenser_of(gas).with_pairs(std::lround(pairs_wanted)));
  start.check(swept);
  const auto first = static_cast<double>(start.simplices.cells.size()), pairs = static_cast<double>(swept.size());
  const double cells = std::max(first * std::pow(cell_growth(device.dimension()), 2),
                                std::pow(cells_times_tolerance / tolerance, device.dimension() / 2.0));
  const auto rank = static_cast<double>(swept.parts[0].basis.cols() + swept.parts[1].basis.cols());
  const double each_cell = usual_sweeps * (pairs * (4 * start.simplices.nodes() * rank + flight_flops) /
                                               flops_per_second / omp_get_max_threads() +
                                           slow_solver_seconds);
  // The coarser meshes add up to 0.8 of the last, and the first counts eight times more, for the errors of the modes
  // and the rank.
  // A complex rate costs twice as much, and a transient ends with about twice the rates that it starts with.
  const auto frequencies = static_cast<double>(device.frequencies.size()),
             judged = start.plan ? 4.0 * static_cast<double>(start.plan->rates())
                                 : std::max(2 * std::min<double>(frequencies, judged_frequencies), 1.0),
             others = std::max(2 * frequencies - judged, 0.0);
  return fmt::format(
      "modes      about {}, with {} moments\n"
      "cells      {} at first, and about {:.0f} in the end\n"
      "memory     about {}\n"
      "time       {}\n",
      2 * swept.size(), rank, first, cells, with_prefix(start.bytes_for(swept, start.simplices, cells / first), "B"),
      duration_text(std::ceil(each_cell * (judged * (1.8 * cells + 8 * first) + others * cells))));
}

}  // namespace viscoheat
