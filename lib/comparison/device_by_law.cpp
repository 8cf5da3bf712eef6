#include "comparison/device_by_law.hpp"

#include "boltzmann/mesh_limits.hpp"
#include "boltzmann/sampling_error.hpp"
#include "comparison/flake_material.hpp"
#include "comparison/laws.hpp"
#include "core/error.hpp"
#include "core/worse.hpp"
#include "device/periodic_cell.hpp"
#include "solution/frame.hpp"
#include "solution/l2_region.hpp"
#include "solution/stream_function.hpp"
#include "transport/from_relaxons.hpp"
#include "vhe/checks/temperature_range.hpp"
#include "vhe/solve_device.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// One law's currents, and its fields at the nodes, then the probes, then the cut points.
struct LawValues : SteadyFlow::Values {
  VectorXd stream_function;
};

std::vector<Vector3> report_points(const Solution& frame) {
  std::vector<Vector3> points;
  for (const MatrixXd* columns : {&frame.nodes, &frame.probes, &frame.cut_points})
    for (long n = 0; n < columns->cols(); ++n)
      points.emplace_back(Vector3::Zero()).head(columns->rows()) = columns->col(n);
  return points;
}

/// A field of the simplices at the nodes of a first-order space: its mean over the cells around each.
VectorXd made_continuous(const VectorXd& field, const Simplices& simplices, const fem::Space& space) {
  VectorXd sums = VectorXd::Zero(space.size()), weights = sums;
  for (int cell = 0; cell < space.cell_count(); ++cell)
    for (int local = 0; local < simplices.nodes(); ++local) {
      int corner = 0;
      while (space.element().lattice(local)[corner] == 0) ++corner;
      const int node = space.nodes(cell)[local];
      const double weight =
          std::pow(simplices.cells[cell].volume, -1.0 / simplices.dimension);  // small cells know better
      weights[node] += weight;
      sums[node] += weight * field[simplices.nodes() * cell + corner];
    }
  return sums.cwiseQuotient(weights);
}

LawValues exact_values(const Device& device, const ExactDevice& exact, const std::vector<Vector3>& points) {
  const Simplices simplices(exact.space.mesh(), device);
  const fem::Sampler sampler = sampler_at(exact.space, points);
  const auto sampled = [&](const VectorXd& field) -> VectorXd {
    return blank_outside(sampler[0] * made_continuous(field, simplices, exact.space), sampler);
  };
  const auto interleaved = [&](const MatrixXd& field) -> VectorXd {
    MatrixXd vectors(field.cols(), std::ssize(points));
    for (long axis = 0; axis < field.cols(); ++axis) vectors.row(axis) = sampled(field.col(axis));
    return VectorXd::Map(vectors.data(), vectors.size());
  };
  const DeviceFields& fields = exact.flow.fields;
  return {{.heat_currents = exact.flow.currents,
           .temperature = sampled(fields.warming).array() + device.temperature,
           .drift_velocity = interleaved(fields.drift),
           .heat_flux = interleaved(fields.heat_flux)},
          {}};
}

/// A law that has no sound solution here is left out, with a warning.
std::map<HeatLaw, LawValues> simpler_values(Device device, const Material& material, const std::vector<Vector3>& points,
                                            Reporter& reporter) {
  std::map<HeatLaw, LawValues> values;
  Reporter silent;
  for (Boundary& boundary : device.boundaries) boundary.contact = Contact::unstated;
  for (const HeatLaw law : {HeatLaw::viscous, HeatLaw::diffusive, HeatLaw::kinetic}) {
    device.conduction = conduction_of(law);
    device.kinetic_walls = law == HeatLaw::kinetic;
    try {
      const SteadyFlow flow(device, material, {}, silent);
      SteadyFlow::Both both = flow.at(points);
      std::array<VectorXd, 2> streams;
      if (device.dimension() == 2) streams = flow.stream_functions_at(points);
      values[law] = {std::move(both.viscous), streams[0]};
      values.try_emplace(HeatLaw::fourier, LawValues{std::move(both.fourier), streams[1]});
    } catch (const Error& error) {
      reporter.warn(
          fmt::format("the viscous equations with {} are left out: {}",
                      device.kinetic_walls ? "kinetic walls" : "the " + name_of(device.conduction) + " conductivity",
                      error.what()));
    }
  }
  return values;
}

void add_outputs(const Device& device, const LawName& name, const LawValues& values, Solution& solution) {
  using enum Output::Place;
  const auto add = [&](const std::string& variable, const std::string& units, const char* long_name,
                       Output::Place place, bool vector, const VectorXd& numbers) {
    if (numbers.size() > 0)
      solution.outputs.push_back(
          {variable + name.suffix, units, fmt::format("{}: {}", long_name, name.label), place, vector, numbers});
  };
  add("heat_current", solution.extensive("W"), "heat current into the device", boundary, false, values.heat_currents);
  if (const std::optional<double> conductivity = cell_conductivity(device, values.heat_currents))
    add("effective_conductivity", "W m-1 K-1", "effective conductivity of the periodic cell", whole, false,
        VectorXd::Constant(1, *conductivity));
  const long axes = device.dimension();
  long first = 0;
  for (const auto& [place, prefix, count] : {std::tuple(node, std::string(), solution.nodes.cols()),
                                             std::tuple(probe, std::string("probe_"), solution.probes.cols()),
                                             std::tuple(cut, std::string("cut_"), solution.cut_points.cols())}) {
    add(prefix + "temperature", "K", "temperature", place, false, values.temperature.segment(first, count));
    add(prefix + "heat_flux", "W m-2", "heat flux", place, true, values.heat_flux.segment(axes * first, axes * count));
    if (name.law != HeatLaw::fourier)
      add(prefix + "drift_velocity", "m s-1", "drift velocity", place, true,
          values.drift_velocity.segment(axes * first, axes * count));
    first += count;
  }
  if (axes == 2)
    add("stream_function", "W m-1", "stream function of the heat flux", node, false,
        values.stream_function.head(solution.nodes.cols()));
}

/// For the worse of the axes, since heat may flow along either.
double error_of_sampling(const Relaxons& relaxons, std::size_t row, const Device& device, const Enclosure& enclosure) {
  const auto along = [&](int axis) {
    return sampling_error(relaxons, row, device.rotation, axis, device.grain_size, [&](const Vector3& velocity) {
      return 2 * (enclosure.encounters(velocity.head<2>()) +
                  (1 - device.face_specularity) / (1 + device.face_specularity) * std::abs(velocity.z()) /
                      device.thickness.value_or(INFINITY));
    });
  };
  return worse(along(0), along(device.dimension() - 1));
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

  // Second order, since the simpler laws are known far more finely than the mesh.
  const fem::Space space(exact.space.mesh(), 2);
  Solution solution = frame_of(device, space).solution;
  solution.order = 1;
  solution.unknowns = exact.flow.fields.warming.size();
  solution.tolerance = tolerance;
  solution.estimated_error = error.total() + of_faces;

  const std::vector<Vector3> points = report_points(solution);
  std::map<HeatLaw, LawValues> values = simpler_values(device, material, points, reporter);
  LawValues& own = values[HeatLaw::boltzmann] = exact_values(device, exact, points);
  if (device.dimension() == 2)
    own.stream_function = StreamFunction(space).of_flux(own.heat_flux.head(2 * space.size()));
  for (const LawName& name : all_laws)
    if (values.contains(name.law)) add_outputs(device, name, values[name.law], solution);
  const auto add_number = [&](const char* name, const std::string& units, const char* long_name, double number) {
    solution.outputs.push_back({name, units, long_name, Output::Place::whole, false, MatrixXd::Constant(1, 1, number)});
  };
  add_number("source_power", solution.extensive("W"), "power of the volume source", exact.flow.source_power);
  if (values.contains(HeatLaw::fourier))
    add_number("l2_distance", "K", "root mean square of Fourier's temperature less the exact one",
               L2Region(device, space)
                   .root_mean_square(solution["temperature_fourier"].values - solution["temperature"].values)[0]);
  warn_of_swing(device, solution, reporter);
  return solution;
}

}  // namespace viscoheat
