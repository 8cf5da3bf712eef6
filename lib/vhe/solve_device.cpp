#include "vhe/solve_device.hpp"

#include "core/error.hpp"
#include "solution/frame.hpp"
#include "vhe/checks/temperature_range.hpp"
#include "vhe/checks/validity.hpp"
#include "vhe/outputs.hpp"
#include "vhe/sampled.hpp"

namespace viscoheat {
namespace {

void warn_if_unconverged(const Solved& solved, const SolverSettings& settings, Reporter& reporter) {
  if (solved.error > settings.tolerance)
    reporter.warn(fmt::format(
        "the tolerance of {:g} is not reached: the estimated error is {:.1e} at {} unknowns. Allow more with "
        "--max-unknowns, or ask for less",
        settings.tolerance, solved.error, solved.unknowns));
}

}  // namespace

Solution solve_device(const Device& device, const std::optional<Substance>& input, const SolverSettings& settings,
                      Reporter& reporter) {
  if (device.thickness)
    fail(
        "vhe-solve cannot solve a device with a thickness, since the faces of a flake act on each mode; bte-solve can, "
        "and gives the viscous equations beside its own result");
  device.report_doubts(reporter);
  check_samples(device, reporter);
  if (std::ranges::any_of(device.boundaries, &Boundary::low_pass) ||
      std::ranges::any_of(device.interfaces, &Interface::low_pass))
    reporter.note(
        "the viscous equations know only a contact's conductance, so contact = \"low_pass\" has no effect; it has in "
        "bte-solve");
  const DeviceEquations equations = equations_of(device, input, reporter);
  const Solved solved = solve_adaptively(device, equations, settings, reporter);
  const std::vector<Region> regions = all_regions(device, input);
  if (device.nonlinear) check_temperatures(regions, equations, solved);
  warn_if_unconverged(solved, settings, reporter);
  Solution solution = solution_of(device, equations, solved);
  solution.tolerance = settings.tolerance;
  if (!device.nonlinear) warn_if_nonlinear(device, equations.viscous, solved, solution, reporter);
  if (std::any_of(regions.begin(), regions.end(), [](const Region& region) { return region.substance.is_crystal(); }))
    solution.boltzmann_resistance = boltzmann_resistance(device, regions, equations, solved.space, solution);
  warn_if_far_from_boltzmann(device, regions, solved.space, solution, reporter);
  return solution;
}

ViscousFlow::ViscousFlow(const Device& device, const Material& material, const SolverSettings& settings,
                         Reporter& reporter)
    : device_(device),
      equations_(equations_of(device, material, reporter)),
      solved_(solve_adaptively(device, equations_, settings, reporter)) {
  warn_if_unconverged(solved_, settings, reporter);
}

ViscousFlow::Both ViscousFlow::at(const std::vector<Vector3>& points) const {
  const fem::Sampler sampler = sampler_at(solved_.space, points);
  const auto values = [&](const Law& law, const Run& run) -> Values {
    const Sampled sampled(solved_.space, sampler, law, run.values);
    const long boundaries = run.inflows.rows() - 1;
    const double level = device_.frequencies.empty() ? device_.temperature : 0;
    return {run.inflows.topRows(boundaries),
            blank_outside(sampled.of(heat_field).array() + level, sampler),
            blank_outside(sampled.drift(), sampler),
            blank_outside(sampled.heat_flux(), sampler),
            averages_of(device_, solved_.space, rows_of(run.values, heat_field, law.fields)).array() + level,
            run.delivered.topRows(device_.transient ? boundaries : 0),
            run.stored};
  };
  return {values(equations_.viscous, solved_.viscous), values(equations_.fourier, solved_.fourier)};
}

std::array<Eigen::VectorXd, 2> ViscousFlow::stream_functions_at(const std::vector<Vector3>& points) const {
  const fem::Sampler sampler = sampler_at(solved_.space, points);
  std::array<Eigen::VectorXd, 2> streams = stream_functions(equations_, solved_);
  for (Eigen::VectorXd& stream : streams) stream = blank_outside(sampler[0] * stream, sampler);
  return streams;
}

}  // namespace viscoheat
