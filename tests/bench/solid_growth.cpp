// solid_growth RELAXONS DEVICE: a steady solid to 2%, and how far its result moves with more cells and modes.
#include <fmt/format.h>
#include <omp.h>

#include "algebra/lapack.hpp"
#include "boltzmann/device/cell_fields.hpp"
#include "boltzmann/device/enough_modes.hpp"
#include "boltzmann/device/mesh_steps.hpp"
#include "boltzmann/device/refinement.hpp"
#include "core/memory.hpp"
#include "device/device_file.hpp"
#include "fem/assembly.hpp"
#include "sweep_rates.hpp"

using namespace viscoheat;

namespace {

constexpr double tolerance = 0.02;

/// Solves on one mesh, and prints the time, the rates of the sweep, and the probes.
DeviceRun reported(DeviceJob& job, const SweptModes& modes, const fem::Space& space) {
  const double start = omp_get_wtime();
  DeviceRun run = job.run(modes, space, true);
  const double seconds = omp_get_wtime() - start;
  const DeviceFlow& flow = run.flows.front();
  const auto cells = std::ranges::count(space.mesh().cells, 0, &fem::Cell::region);
  fmt::print("  {} modes, {} cells, {} in the crystal: {:.1f} s for {} sweeps\n", 2 * modes.size(), space.cell_count(),
             cells, seconds, flow.steps);
  report_sweep_rates(modes, cells, flow);
  const fem::Space probed(space.mesh(), 2);
  const Eigen::VectorXd rises =
      sampler_at(probed, job.device.probes)[0] * continuous_warming(probed, to_continuous(probed), flow);
  for (const double rise : rises) fmt::print("    a probe rises by {:.4f} K\n", rise);
  return run;
}

}  // namespace

int main(int argc, char** argv) try {
  reduce_page_faults();
  openblas_set_num_threads(1);
  const std::vector<std::string> arguments(argv, argv + argc);
  const Device device = read_device(arguments.at(2));
  const PhononGas gas = gas_in(device, relaxons_in(arguments[1]));
  Reporter silent;
  DeviceJob job(device, gas, tolerance, available_memory(), silent);
  const ChosenModes chosen = choose_modes(job, gas, most_device_pairs);
  const SweptModes modes = job.modes_of(chosen.gas);
  const ExactDevice exact = solve_exactly(device, gas, tolerance, available_memory(), silent);

  reported(job, modes, job.space);
  reported(job, modes, exact.space);
  const fem::Space finer(next_mesh(exact.space.mesh(), exact.run.roughness, tolerance), 1);
  const SweptModes more = job.modes_of(job.condenser_of(gas).with_pairs(2 * chosen.pairs, chosen.rough_part));
  fmt::print("  the result moves by {:.2e}, and its estimate is {:.2e}\n",
             change_between(reported(job, more, finer), exact.run), exact.error.discretisation);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
