#include "boltzmann/device/refinement.hpp"

#include <omp.h>

#include <map>
#include <numeric>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "device/narrow_spots.hpp"
#include "meshing/edge_splitter.hpp"

namespace viscoheat {
namespace {

/// From each mesh to the next, at least. Over 2, so that the error at least halves and the last change bounds it.
constexpr double cell_growth = 2.2;
/// A choice: on fewer cells two meshes agree by chance too often, and more would take hours.
constexpr std::size_t least_cells = 150, most_cells = 200'000;
/// The error is taken as the last change times the first, or the change before times the second if that is more.
/// The first is a margin. The second is a little over 1/cell_growth², which is what the best convergence gives.
constexpr double margin_on_change = 1.5, share_of_earlier_change = 1.0 / 3;

// What a dry run assumes, from `make bench BENCH=boltzmann` on the paper's device and one core with AVX2.
constexpr double cells_times_tolerance = 15, usual_sweeps = 30;
constexpr double flops_per_second = 3e10, flight_flops = 1000, slow_solver_seconds = 2e-5;  // the last two for a cell

void refine_everywhere(fem::SimplexMesh& mesh) {
  std::vector<int> all(mesh.cells.size());
  std::iota(all.begin(), all.end(), 0);
  refine_cells(mesh, all);
}

fem::SimplexMesh first_mesh(const Device& device, Reporter& reporter) {
  fem::SimplexMesh mesh = device.mesh;
  while (mesh.cells.size() < least_cells) refine_everywhere(mesh);
  for (const Drive& drive : varying_drives(device))
    refine_to_spots(mesh, drive, device.unit, most_cells / 10.0, reporter);
  return mesh;
}

/// Refines the roughest cells: the fewest that give the growth.
fem::SimplexMesh next_mesh(const fem::SimplexMesh& mesh, const std::vector<double>& roughness) {
  std::multimap<double, int> sorted;
  for (int cell = 0; cell < std::ssize(roughness); ++cell) sorted.emplace(-roughness[cell], cell);
  std::vector<int> cells;
  for (auto next = sorted.begin();;) {
    for (std::size_t n = 0; n < sorted.size() / 16 && next != sorted.end(); ++n) cells.push_back(next++->second);
    fem::SimplexMesh finer = mesh;
    refine_cells(finer, cells);
    if (static_cast<double>(finer.cells.size()) >= cell_growth * static_cast<double>(sorted.size())) return finer;
  }
}

double mirror_edges(const Device& device, const fem::SimplexMesh& mesh) { return Triangles(mesh, device).mirrors; }

/// Refuses what can be known before the first sweep, so that a dry run does too.
void check_first_mesh(const Device& device, const PlaneModes& plane, const fem::SimplexMesh& mesh, double memory) {
  const Triangles triangles(mesh, device);
  const double bytes =
      cell_growth * plane_flow_memory(plane, static_cast<double>(mesh.cells.size()), triangles.mirrors);
  if (bytes > memory || mesh.cells.size() > most_cells / 3)
    fail("the first mesh has {} cells and the job needs {} or more, while the limits are {} and {}: use a coarser mesh",
         mesh.cells.size(), with_prefix(bytes, "B"), most_cells / 3, with_prefix(memory, "B"));
  for (const Triangles::Wall& wall : triangles.walls)
    if (const Triangles::Edge& edge = triangles.edge_of(wall); wall.kind == Triangles::Wall::mirror)
      plane.mirror_images(edge.nx / edge.length(), edge.ny / edge.length());
}

double relative_change(const PlaneFlow& flow, const PlaneFlow& other) {
  const double of_currents =
      flow.throughput > 0 ? (flow.currents - other.currents).cwiseAbs().maxCoeff() / flow.throughput : 0;
  return std::fmax(of_currents, std::abs(other.heater_warming / flow.heater_warming - 1));  // NaN without heaters
}

}  // namespace

PhononGas gas_in(const Device& device, const Relaxons& relaxons) {
  return phonon_gas(relaxons, temperature_row(relaxons, device.temperature), device.rotation, 2, device.grain_size);
}

// The error falls at least as fast as the cells grow, so the last change bounds it. The change before, reduced by
// what the best convergence would give, guards against two meshes that agree by chance.
ExactDevice solve_exactly(const Device& device, const PhononGas& gas, double tolerance, double memory,
                          Reporter& reporter) {
  const double iteration_tolerance = std::min(1e-4, tolerance / 100);
  const PlaneModes plane(gas, 1, tolerance);
  const auto needed = [&](const fem::SimplexMesh& mesh) {
    return plane_flow_memory(plane, static_cast<double>(mesh.cells.size()), mirror_edges(device, mesh));
  };
  ExactDevice result{fem::Space(first_mesh(device, reporter), 1), {}, 1, 0};
  check_first_mesh(device, plane, result.space.mesh(), memory);

  result.flow = plane_flow(plane, device, result.space, iteration_tolerance, reporter);
  const auto moved = [&](double share) {
    return relative_change(result.flow, plane_flow(PlaneModes(gas, share, tolerance), device, result.space,
                                                   iteration_tolerance, reporter));
  };
  result.rank_error = rank_error(moved(coarser_ranks[0]), moved(coarser_ranks[1]));

  for (double last_change = NAN; !(result.discretisation_error <= tolerance);) {
    fem::SimplexMesh mesh = next_mesh(result.space.mesh(), result.flow.roughness);
    if (needed(mesh) > memory || mesh.cells.size() > most_cells) {
      reporter.warn(
          fmt::format("the tolerance of {:g} is not reached: the estimated error is {:.1e}, and the next mesh "
                      "would need {} for {} cells",
                      tolerance, result.discretisation_error, with_prefix(needed(mesh), "B"), mesh.cells.size()));
      break;
    }
    result.space = fem::Space(std::move(mesh), 1);
    const PlaneFlow before =
        std::exchange(result.flow, plane_flow(plane, device, result.space, iteration_tolerance, reporter));
    const double change = relative_change(result.flow, before);
    result.discretisation_error =  // the twentieth is for the iteration and the coldest modes
        tolerance / 20 +
        (std::isnan(last_change) ? 1 : std::max(margin_on_change * change, share_of_earlier_change * last_change));
    last_change = change;
    reporter.note(fmt::format("{} cells, {} sweeps: the result has moved by {:.1e}", result.space.cell_count(),
                              result.flow.steps, change));
  }
  return result;
}

std::string device_plan(const Device& device, const PhononGas& gas, double tolerance, double memory) {
  Reporter silent;
  const PlaneModes plane(gas, 1, tolerance);
  const fem::SimplexMesh mesh = first_mesh(device, silent);
  check_first_mesh(device, plane, mesh, memory);
  const auto first = static_cast<double>(mesh.cells.size()), pairs = static_cast<double>(plane.size());
  const double cells = std::max(first * cell_growth * cell_growth, cells_times_tolerance / tolerance);
  const auto rank = static_cast<double>(plane.parts[0].basis.cols() + plane.parts[1].basis.cols());
  const double each_cell =
      usual_sweeps *
      (pairs * (12 * rank + flight_flops) / flops_per_second / omp_get_max_threads() + slow_solver_seconds);
  // The coarser meshes add up to 0.8 of the last, and the first is solved twice more for the error of the rank.
  return fmt::format(
      "modes      {} that move, with {} moments\n"
      "cells      {} at first, and about {:.0f} in the end\n"
      "memory     about {}\n"
      "time       roughly {:.0f} s\n",
      2 * plane.size(), rank, first, cells,
      with_prefix(plane_flow_memory(plane, cells, mirror_edges(device, mesh) * std::sqrt(cells / first)), "B"),
      std::ceil(each_cell * (1.8 * cells + 2 * first)));
}

}  // namespace viscoheat
