#include "boltzmann/device/refinement.hpp"

#include <algorithm>
#include <utility>

#include "boltzmann/device/enough_modes.hpp"
#include "boltzmann/device/mesh_steps.hpp"
#include "boltzmann/mesh_limits.hpp"
#include "core/lists.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

/// Each collision on the way across loses a trace of energy: a fifth of this, in films of silicon and graphite.
double rounding_error(const SweptModes& swept, const DeviceJob& job) {
  const Vector3 times =
      swept.specific_heat * job.device.mesh.box().sizes().array().square() / (swept.conductivity.array() + 1e-200);
  return 1e-15 * swept.heat.cwiseAbs2().dot(swept.rates) * std::min(times.maxCoeff(), 1 / job.enclosure.slowest);
}

/// Solves at the frequencies that were not judged, and puts all in their order.
void add_other_frequencies(const DeviceJob& job, const SweptModes& swept, ExactDevice& result) {
  const std::vector<double>& all = job.device.frequencies;
  if (all.size() <= judged_frequencies) return;
  const std::vector<std::size_t> judged = spread_indices(all.size(), judged_frequencies);
  std::vector<double> others;
  for (std::size_t n = 0; n < all.size(); ++n)
    if (!std::ranges::binary_search(judged, n)) others.push_back(all[n]);
  std::vector<DeviceFlow> flows = job.flows(swept, result.space, others);
  for (auto known = result.run.flows.begin(); const std::size_t n : judged) {
    flows.insert(flows.begin() + 2 * static_cast<long>(n), known, known + 2);
    known += 2;
  }
  result.run.flows = std::move(flows);
}

/// Refines until the tolerance is met, or until the mesh's error is small beside that of the modes.
void refine_mesh(DeviceJob& job, const ChosenModes& modes, ExactDevice& result) {
  const SweptModes swept = job.modes_of(modes.gas);
  const double rounding = rounding_error(swept, job), fixed = modes.error + rounding + modes.error_of_its_share;
  // That of the iteration, and in a steady flow that of leaving out the coldest modes.
  const double of_iteration = job.tolerance / (job.device.steady() ? 20 : 100);
  const auto spent = [&] { return of_iteration + fixed + result.run.error_of_rates; };
  std::string obstacle = fmt::format(
      "{:.1e} of it is from merging the modes into {}, the most that this job can take. A finer mesh would not help",
      modes.error, 2 * modes.gas.size());
  if (rounding > modes.error) obstacle = "rounding spoils a device of so many free paths: use vhe-solve";
  double of_mesh = 1;
  for (std::optional<double> last_change;
       of_mesh > std::max(job.tolerance - spent(), (fixed + result.run.error_of_rates) / 2);) {
    fem::SimplexMesh mesh = next_mesh(result.space.mesh(), result.run.roughness, job.tolerance);
    if (const double bytes = job.bytes_for(swept, Simplices(mesh, job.device));
        bytes > job.memory || mesh.cells.size() > most_cells(mesh.dimension)) {
      obstacle = fmt::format("the next mesh would need {} for {} cells", with_prefix(bytes, "B"), mesh.cells.size());
      break;
    }
    fem::Space space(std::move(mesh), 1);
    DeviceRun run = job.run(swept, space, true);
    const double change = change_between(run, result.run);
    int sweeps = 0;
    for (std::size_t n = job.plan ? 1 : 0; n < run.flows.size(); n += 2) sweeps += run.flows[n].steps;
    job.reporter.note(
        fmt::format("{} cells, {} sweeps: the result has moved by {:.1e}", space.cell_count(), sweeps, change));
    result.space = std::move(space);
    result.run = std::move(run);
    if (last_change) of_mesh = refinement_error(change, *last_change);
    last_change = change;
  }
  add_other_frequencies(job, swept, result);
  if (result.run.error_of_rates > std::max(fixed, of_mesh))
    obstacle = "the response swings too often in this run to be followed: shorten it";
  result.error.discretisation = spent() + of_mesh;
  if (!(result.error.discretisation <= job.tolerance))
    job.reporter.warn(fmt::format("the tolerance of {:g} is not reached: the estimated error is {:.1e}, and {}",
                                  job.tolerance, result.error.discretisation, obstacle));
}

}  // namespace

PhononGas gas_in(const Device& device, const Relaxons& relaxons) {
  return phonon_gas(relaxons, temperature_row(relaxons, device.temperature), device.rotation, device.dimension(),
                    device.grain_size);
}

ExactDevice solve_exactly(const Device& device, const PhononGas& gas, double tolerance, double memory,
                          Reporter& reporter, long most_pairs) {
  DeviceJob job(device, gas, tolerance, memory, reporter);
  GrazingChoice choice =
      choose_for_grazing(gas, grazed_normals(gas, job.simplices, job.enclosure), job.enclosure.width());
  // No mesh could follow the edge of a shadow down an open lane for ever, so there the tilted modes are used.
  if (!choice.best && choice.other && casts_endless_shadows(job.simplices))
    choice.best = std::exchange(choice.other, gas);
  const PhononGas& solved = choice.best ? *choice.best : gas;
  const ChosenModes modes = choose_modes(job, solved, most_pairs);
  const bool condensed = modes.gas.size() < solved.size();
  if (condensed)
    reporter.note(fmt::format("{} modes stand for {}, with an error of {:.1e}", 2 * modes.gas.size(), 2 * solved.size(),
                              modes.error));
  ExactDevice result{job.space, modes.run, {.rank = modes.error_of_rank}};
  if (choice.other) {
    const PhononGas few = job.condenser_of(*choice.other)
                              .with_pairs(condensed ? modes.gas.size() : choice.other->size(), modes.rough_part);
    const DeviceRun other = job.run(job.modes_of(few), job.space, false);
    result.error.grazing =
        grazing_error(choice.best ? change_between(modes.run, other) : change_between(other, modes.run));
  }
  refine_mesh(job, modes, result);
  return result;
}

}  // namespace viscoheat
