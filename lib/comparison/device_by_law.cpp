#include "comparison/device_by_law.hpp"

#include "boltzmann/mesh_limits.hpp"
#include "boltzmann/sampling_error.hpp"
#include "comparison/flake_material.hpp"
#include "comparison/law_values.hpp"
#include "core/error.hpp"
#include "core/worse.hpp"
#include "solution/frame.hpp"
#include "solution/l2_region.hpp"
#include "solution/stream_function.hpp"
#include "transport/from_relaxons.hpp"
#include "vhe/checks/temperature_range.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Those of a steady device, if it is heated.
void add_hot_spot(const Device& device, const LawName& name, const LawValues& values, const DeviceFlow& exact,
                  Solution& solution) {
  double power = exact.source_power;
  for (long tag = 0; tag < exact.currents.size(); ++tag)
    if (device.boundaries[tag].heat_flux && !device.boundaries[tag].conductance) power += exact.currents[tag];
  if (!(power > 1e-6 * exact.throughput)) return;
  const double highest = values.temperature.topRows(solution.nodes.cols()).maxCoeff();
  const auto add = [&](const char* variable, const std::string& units, const char* long_name, double number) {
    solution.add({variable + std::string(name.suffix), units, fmt::format("{}: {}", long_name, name.label),
                  Output::Place::whole, false, MatrixXd::Constant(1, 1, number)});
  };
  add("highest_temperature", "K", "highest temperature", highest);
  add("thermal_resistance", std::array{"K m2 W-1", "K m W-1", "K W-1"}.at(device.dimension() - 1),
      "its rise over the baths, for each unit of the heaters' power",
      (highest - device.temperature - exact.level) / power);
}

void add_totals(const Device& device, const fem::Space& space, const DeviceRun& run,
                const std::map<HeatLaw, LawValues>& values, Solution& solution) {
  using enum Output::Place;
  solution.add({"source_power", solution.extensive("W"), "power of the volume source", whole, false,
                at_outputs(run, [](const DeviceFlow& flow) { return VectorXd::Constant(1, flow.source_power); })});
  if (device.transient)
    solution.add({"source_heat", solution.extensive("J"), "heat from the volume source since the start", whole, false,
                  at_outputs(run, &DeviceFlow::delivered).bottomRows(1)});
  if (!values.contains(HeatLaw::fourier)) return;
  const MatrixXd difference =
      (values.at(HeatLaw::fourier).temperature - values.at(HeatLaw::boltzmann).temperature).topRows(space.size());
  solution.outputs.push_back({"l2_distance", "K", "root mean square of Fourier's temperature less the exact one", whole,
                              false, sizes_at_steps(solution, L2Region(device, space).root_mean_square(difference))});
}

/// For the worst of the axes, since heat may flow along any.
double error_of_sampling(const Relaxons& relaxons, std::size_t row, const Device& device, const Enclosure& enclosure) {
  const auto along = [&](int axis) {
    return sampling_error(relaxons, row, device.rotation, axis, device.grain_size, [&](const Vector3& velocity) {
      return 2 * (enclosure.encounters(velocity) + (1 - device.face_specularity) / (1 + device.face_specularity) *
                                                       std::abs(velocity.z()) / device.thickness.value_or(INFINITY));
    });
  };
  double error = 0;
  for (int axis = 0; axis < device.dimension(); ++axis) error = worse(error, along(axis));
  return error;
}

}  // namespace

Solution solve_by_every_law(const Device& device, const Relaxons& relaxons, double tolerance, double memory,
                            Reporter& reporter) {
  device.report_doubts(reporter);
  check_samples(device, reporter);
  const std::size_t row = temperature_row(relaxons, device.temperature);
  for (int axis = 0; axis < device.dimension(); ++axis)
    check_spread(relaxons.spectra[row], device.rotation.row(axis), reporter);
  std::optional<Flake> flake;
  if (device.thickness)
    flake.emplace(relaxons, row, device.rotation, device.grain_size, *device.thickness, device.face_specularity);
  Material material = material_in_full(relaxons.phonons, relaxons.spectra[row]);
  const Enclosure enclosure(ProblemKind::device, Simplices(device.mesh, device));
  const double of_faces = flake ? flake->error_in(enclosure.width()) : 0;
  if (flake) {
    reporter.note(fmt::format("the faces of the flake stand as a rate, with the factor {:.3g} and an error of {:.1e}",
                              flake->factor(), of_faces));
    if (of_faces > 0.1)
      reporter.warn(fmt::format(
          "one rate suits the faces of this flake badly, which adds {:.0f}% to the estimated error", 100 * of_faces));
    material = with_faces(material, relaxons, row, *flake, device.rotation.row(2), device.grain_size);
  }
  const auto solved = [&](const PhononGas& gas) { return solve_exactly(device, gas, tolerance, memory, reporter); };
  const ExactDevice exact = flake ? solved(flake->gas()) : solved(gas_in(device, relaxons));
  ErrorBudget error = exact.error;
  if (flake) error.grazing += flake->grazing_error();
  error.sampling = error_of_sampling(relaxons, row, device, enclosure);
  warn_of_grazing(error.grazing, relaxons, reporter);

  // Second order, since the simpler laws are known far more finely than the mesh. Many steps would make that too large.
  const fem::Space space(exact.space.mesh(), device.steady() ? 2 : 1);
  Solution solution = frame_of(device, space).solution;
  solution.order = 1;
  solution.unknowns = exact.run.flows.front().fields.warming.size();
  solution.tolerance = tolerance;
  solution.estimated_error = error.total() + of_faces;

  const std::vector<Vector3> points = report_points(solution, space);
  // A twin in a solid, or one that changes in time, costs too much to be solved far more finely than the result beside
  // it.
  const double of_twins = device.steady() && device.dimension() < 3 ? SolverSettings().tolerance : tolerance / 5;
  std::map<HeatLaw, LawValues> values = simpler_values(device, material, points, of_twins, reporter);
  LawValues& own = values[HeatLaw::boltzmann] = exact_values(exact, points, solution.level());
  if (has_streamlines(device))
    own.stream_function = StreamFunction(space).of_flux(own.heat_flux.topRows(2 * space.size()));
  for (const LawName& name : all_laws) {
    if (!values.contains(name.law)) continue;
    add_outputs(device, name, values[name.law], solution);
    if (device.steady()) add_hot_spot(device, name, values[name.law], exact.run.flows.front(), solution);
  }
  add_totals(device, space, exact.run, values, solution);
  warn_of_swing(device, solution, reporter);
  return solution;
}

}  // namespace viscoheat
