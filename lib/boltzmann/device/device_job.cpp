#include "boltzmann/device/device_job.hpp"

#include "boltzmann/device/mesh_steps.hpp"
#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/lists.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

/// Of the tolerance, for the rates of a transient.
constexpr double share_for_rates = 0.1;

/// In a plane, a job that has room for one finer mesh runs, and warns.
double least_growth(int dimension) { return std::pow(cell_growth(dimension), dimension < 3 ? 1 : 2); }

double iteration_tolerance(double tolerance) { return std::min(1e-4, tolerance / 100); }

}  // namespace

DeviceJob::DeviceJob(const Device& device, const PhononGas& gas, double tolerance, double memory, Reporter& reporter)
    : device(device),
      tolerance(tolerance),
      memory(memory),
      reporter(reporter),
      space(first_mesh(device, reporter), 1),
      simplices(space.mesh(), device),
      enclosure(ProblemKind::device, simplices) {
  enclosure.cutoffs = cutoffs_in(gas, simplices, device);
  if (device.transient) plan.emplace(device, space, tolerance);
  if (device.steady()) return;
  enclosure.slowest = plan ? 1 / device.transient->end() : 2 * pi * device.frequencies.front();
  enclosure.fastest = plan ? plan->fastest() : 2 * pi * device.frequencies.back();
}

double DeviceJob::bytes_for(const SweptModes& swept, const Simplices& on, double growth) const {
  return iteration_memory(swept, on, device.steady() ? 1 : 2, growth);
}

double DeviceJob::least_bytes_for(const SweptModes& swept) const {
  return bytes_for(swept, simplices, least_growth(simplices.dimension));
}

void DeviceJob::check(const SweptModes& swept) const {
  const double bytes = least_bytes_for(swept);
  const std::size_t most = most_cells(simplices.dimension) / (simplices.dimension < 3 ? 3 : 12);
  if (bytes > memory || simplices.cells.size() > most)
    fail("the first mesh has {} cells and the job needs {} or more, while the limits are {} and {}: use a coarser mesh",
         simplices.cells.size(), with_prefix(bytes, "B"), most, with_prefix(memory, "B"));
}

std::vector<DeviceFlow> DeviceJob::flows(const SweptModes& swept, const fem::Space& on,
                                         const std::vector<double>& frequencies) const {
  std::vector<std::complex<double>> rates(device.steady() ? 1 : 0);
  for (const double frequency : frequencies) rates.emplace_back(0, 2 * pi * frequency);
  return DeviceModel(swept, device, on, iteration_tolerance(tolerance)).flows(rates, {}, reporter);
}

DeviceRun DeviceJob::run(const SweptModes& swept, const fem::Space& on, bool fresh) {
  const Gauges gauges(device, space, on, swept.specific_heat);
  if (plan)
    return plan->run({swept, device, on, iteration_tolerance(tolerance)}, gauges,
                     fresh ? share_for_rates * tolerance : INFINITY, reporter);
  DeviceRun result{flows(swept, on, spread_items(device.frequencies, judged_frequencies))};
  result.marks = gauges.marks_of(result.flows);
  for (std::size_t n = 0, parts = device.steady() ? 1 : 2; n < result.flows.size(); n += parts)
    add_roughness(std::span(result.flows).subspan(n, parts), 1, result.roughness);
  return result;
}

}  // namespace viscoheat
