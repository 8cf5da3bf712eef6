#include "comparison/law_values.hpp"

#include "algebra/linear_algebra.hpp"
#include "boltzmann/device/cell_fields.hpp"
#include "core/error.hpp"
#include "device/periodic_cell.hpp"
#include "solution/frame.hpp"

namespace viscoheat {

using Eigen::MatrixXd;
using Eigen::VectorXd;

std::vector<Vector3> report_points(const Solution& frame, const fem::Space& space) {
  std::vector<Vector3> points = space.positions();
  const fem::SimplexMesh& mesh = space.mesh();
  for (const fem::Facet& facet : space.boundary())
    for (const int local : fem::is_border(facet.tag) ? space.local_nodes(facet) : std::vector<int>())
      points[space.nodes(facet.cell)[local]] =
          mesh.position(mesh.cells[facet.cell], 0.999 * space.element().point(local) + 0.001 * mesh.centre());
  for (const MatrixXd* columns : {&frame.probes, &frame.cut_points})
    for (long n = 0; n < columns->cols(); ++n)
      points.emplace_back(Vector3::Zero()).head(columns->rows()) = columns->col(n);
  return points;
}

MatrixXd at_outputs(const DeviceRun& run, const std::function<VectorXd(const DeviceFlow&)>& of_flow) {
  MatrixXd columns(of_flow(run.flows.front()).size(), 0);
  for (const DeviceFlow& flow : run.flows) append_columns(columns, of_flow(flow));
  return run.shares.size() > 0 ? product(columns, run.shares) : columns;
}

LawValues exact_values(const ExactDevice& exact, const std::vector<Vector3>& points, double level) {
  const DeviceRun& run = exact.run;
  const fem::Space space(exact.space.mesh(), 2);
  const Sparse continuous = to_continuous(space);
  const fem::Sampler sampler = sampler_at(space, points);
  const auto vectors = [&](MatrixXd DeviceFields::*field) {
    return blank_outside(at_outputs(run,
                                    [&](const DeviceFlow& flow) -> VectorXd {
                                      const MatrixXd at_nodes = continuous * (flow.fields.*field),
                                                     at_points = sampler[0] * at_nodes;
                                      return at_points.transpose().reshaped();
                                    }),
                         sampler);
  };
  const MatrixXd warming = at_outputs(run, [&](const DeviceFlow& flow) -> VectorXd {
    return sampler[0] * continuous_warming(space, continuous, flow);
  });
  LawValues values{{at_outputs(run, &DeviceFlow::currents), blank_outside(warming.array() + level, sampler),
                    vectors(&DeviceFields::drift), vectors(&DeviceFields::heat_flux),
                    at_outputs(run, &DeviceFlow::averages).array() + level}};
  if (run.shares.size() == 0) return values;
  values.delivered = at_outputs(run, &DeviceFlow::delivered).topRows(values.heat_currents.rows());
  values.stored = at_outputs(run, [](const DeviceFlow& flow) { return VectorXd::Constant(1, flow.stored); });
  return values;
}

std::map<HeatLaw, LawValues> simpler_values(Device device, const Material& material, const std::vector<Vector3>& points,
                                            double tolerance, Reporter& reporter) {
  std::map<HeatLaw, LawValues> values;
  Reporter silent;
  for (Boundary& boundary : device.boundaries) boundary.contact = Contact::unstated;
  for (const HeatLaw law : {HeatLaw::viscous, HeatLaw::diffusive, HeatLaw::kinetic}) {
    device.conduction = conduction_of(law);
    device.kinetic_walls = law == HeatLaw::kinetic;
    try {
      const ViscousFlow flow(device, material, {tolerance}, silent);
      ViscousFlow::Both both = flow.at(points);
      std::array<VectorXd, 2> streams;
      if (has_streamlines(device)) streams = flow.stream_functions_at(points);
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
                       Output::Place place, bool vector, const MatrixXd& numbers) {
    solution.add({variable + name.suffix, units, fmt::format("{}: {}", long_name, name.label), place, vector, numbers});
  };
  add("heat_current", solution.extensive("W"), "heat current into the device", boundary, false, values.heat_currents);
  add("heat_delivered", solution.extensive("J"), "heat that has entered since the start", boundary, false,
      values.delivered);
  add("stored_energy", solution.extensive("J"), "energy above that at the reference temperature", whole, false,
      values.stored);
  if (const std::optional<double> conductivity =
          device.steady() ? cell_conductivity(device, values.heat_currents) : std::nullopt)
    add("effective_conductivity", "W m-1 K-1", "effective conductivity of the periodic cell", whole, false,
        VectorXd::Constant(1, *conductivity));
  const long axes = device.dimension();
  long first = 0;
  for (const auto& [place, prefix, count] : {std::tuple(node, std::string(), solution.nodes.cols()),
                                             std::tuple(probe, std::string("probe_"), solution.probes.cols()),
                                             std::tuple(cut, std::string("cut_"), solution.cut_points.cols())}) {
    add(prefix + "temperature", "K", "temperature", place, false, values.temperature.middleRows(first, count));
    add(prefix + "heat_flux", "W m-2", "heat flux", place, true,
        values.heat_flux.middleRows(axes * first, axes * count));
    if (name.law != HeatLaw::fourier)
      add(prefix + "drift_velocity", "m s-1", "drift velocity", place, true,
          values.drift_velocity.middleRows(axes * first, axes * count));
    first += count;
  }
  add("average_temperature", "K", "weighted mean temperature", average, false, values.averages);
  if (has_streamlines(device))
    add("stream_function", "W m-1", "stream function of the heat flux", node, false,
        values.stream_function.head(solution.nodes.cols()));
}

}  // namespace viscoheat
