#include "solution/solution.hpp"

#include <algorithm>
#include <complex>

#include "core/strings.hpp"
#include "netcdf/values.hpp"

namespace viscoheat {
namespace {

using netcdf::Variable;

/// By Output::Place and by Solution::Kind.
const std::vector<std::string> place_dimensions = {"", "boundary", "node", "probe", "cut_point", "average"};
const std::vector<Variable> step_axes = {
    {}, {"time", {"time"}, "s", "time"}, {"frequency", {"frequency"}, "Hz", "frequency of the heating"}};

// clang-format off
const Variable
    name_variable{"boundary_name", {"boundary"}, "1", "name of the boundary"},
    average_name_variable{"average_name", {"average"}, "1", "name of the average"},
    region_name_variable{"region_name", {"region"}, "1", "name of the region"},
    region_variable{"node_region", {"node"}, "1", "the region that the node is in, from 0"},
    probe_variable{"probe_position", {"probe", "axis"}, "m", "position of the probe"},
    cut_variable{"cut_position", {"cut_point", "axis"}, "m", "position along a line cut"},
    cut_index_variable{"cut_index", {"cut_point"}, "1", "the cut that the point is on, from 0"},
    error_variable{"estimated_error", {}, "1", "estimate of the relative error in the heat current"},
    resistance_variable{"boltzmann_resistance", {}, "1", "rough resistance by the Boltzmann equation, over that found here"};
// clang-format on

Variable coordinate_variable(int axis) {
  const std::string name(1, "xyz"[axis]);
  return {"node_" + name, {"node"}, "m", name + " of the node"};
}

/// UGRID calls the cells of a mesh edges, faces or volumes.
Variable connectivity_variable(int dimension) {
  const std::string cell = std::array{"edge", "face", "volume"}.at(dimension - 1);
  return {cell + "_nodes", {cell, "corner"}, "1", "nodes at the corners of each cell"};
}

std::span<const double> storage_of(const Eigen::MatrixXd& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.size())};
}

void write_ugrid(netcdf::Writer& file, const Solution& solution) {
  const Variable connectivity = connectivity_variable(solution.dimension);
  const std::string& cell = connectivity.dimensions.front();
  file.attribute("Conventions", "CF-1.8 UGRID-1.0");
  file.dimension("node", solution.nodes.cols());
  file.dimension(cell, solution.cells.cols());
  file.dimension("corner", solution.cells.rows());
  std::vector<std::string> coordinates;
  for (int axis = 0; axis < solution.dimension; ++axis) {
    coordinates.push_back(coordinate_variable(axis).name);
    file.write(coordinate_variable(axis), storage_of(solution.nodes.row(axis)));
  }
  file.write(connectivity, std::span<const int>(solution.cells.data(), solution.cells.size()));
  file.attribute("cf_role", cell + "_node_connectivity", connectivity.name);
  file.attribute("start_index", 0, connectivity.name);
  file.write({"mesh", {}, "1", "topology of the mesh"}, std::vector<int>{0});
  file.attribute("cf_role", "mesh_topology", "mesh");
  file.attribute("topology_dimension", solution.dimension, "mesh");
  file.attribute("node_coordinates", listed(coordinates, " "), "mesh");
  file.attribute(cell + "_node_connectivity", connectivity.name, "mesh");
  if (solution.dimension < 3) return;
  file.write({"volume_shape", {cell}, "1", "shape of each cell"}, std::vector<int>(solution.cells.cols()));
  file.attribute("cf_role", "volume_shape_type", "volume_shape");
  file.attribute("flag_values", 0, "volume_shape");
  file.attribute("flag_meanings", "tetrahedron", "volume_shape");
  file.attribute("volume_shape_type", "volume_shape", "mesh");
}

void write_samples(netcdf::Writer& file, const Solution& solution) {
  if (!solution.boundaries.empty()) {
    file.dimension("boundary", solution.boundaries.size());
    file.write(name_variable, solution.boundaries);
  }
  if (!solution.averages.empty()) {
    file.dimension("average", solution.averages.size());
    file.write(average_name_variable, solution.averages);
  }
  if (!solution.regions.empty()) {
    file.dimension("region", solution.regions.size());
    file.write(region_name_variable, solution.regions);
    file.write(region_variable, solution.region_of_node);
  }
  if (solution.probes.size() > 0) {
    file.dimension("probe", solution.probes.cols());
    file.write(probe_variable, storage_of(solution.probes));
  }
  if (solution.cut_points.size() > 0) {
    file.dimension("cut_point", solution.cut_points.cols());
    file.write(cut_variable, storage_of(solution.cut_points));
    file.write(cut_index_variable, solution.cut_of_point);
  }
}

Variable variable_for(const Output& output, Solution::Kind kind) {
  Variable variable{output.name, step_axes[static_cast<int>(kind)].dimensions, output.units, output.long_name};
  if (output.place != Output::Place::whole)
    variable.dimensions.push_back(place_dimensions[static_cast<int>(output.place)]);
  if (output.vector) variable.dimensions.emplace_back("axis");
  return variable;
}

Eigen::MatrixXd read_columns(const netcdf::Reader& file, const Variable& variable, long rows) {
  if (!file.has(variable)) return {};
  const std::vector<double> values = file.read(variable);
  return Eigen::MatrixXd::Map(values.data(), rows, static_cast<long>(values.size()) / std::max(1L, rows));
}

void read_ugrid(const netcdf::Reader& file, Solution& solution) {
  solution.dimension = file.has(coordinate_variable(2)) ? 3 : file.has(coordinate_variable(1)) ? 2 : 1;
  check_length(file, "axis", solution.dimension);
  check_length(file, "corner", solution.dimension + 1);
  solution.nodes.resize(solution.dimension, static_cast<long>(file.length("node")));
  for (int axis = 0; axis < solution.dimension; ++axis)
    netcdf::ValueStream(file, coordinate_variable(axis)).fill(solution.nodes.row(axis));
  const Variable connectivity = connectivity_variable(solution.dimension);
  const std::vector<int> corners = file.read_integers(connectivity);
  solution.cells = Eigen::MatrixXi::Map(corners.data(), solution.dimension + 1,
                                        static_cast<long>(corners.size()) / (solution.dimension + 1));
  solution.cells.array() -= static_cast<int>(file.number_attribute("start_index", connectivity.name).value_or(0));
  require_that(!corners.empty() && solution.cells.minCoeff() >= 0 && solution.cells.maxCoeff() < solution.nodes.cols(),
               file, connectivity, "indices of nodes");
}

/// Any variable with the dimensions of an output is one, but for those that describe the mesh and the samples.
void read_outputs(const netcdf::Reader& file, Solution& solution) {
  for (const std::string& name : file.variable_names()) {
    if (name.starts_with("node_") || name.ends_with("_position") || name == "mesh" || name == error_variable.name ||
        name.ends_with("_name") || name == cut_index_variable.name || file.has_dimension(name))
      continue;
    Output output{name,
                  file.text_attribute("units", name).value_or(""),
                  file.text_attribute("long_name", name).value_or(""),
                  {},
                  false};
    for (std::size_t shape = 0; shape < 2 * place_dimensions.size(); ++shape) {
      output.place = static_cast<Output::Place>(shape / 2);
      output.vector = shape % 2 == 1;
      const Variable variable = variable_for(output, solution.kind);
      if (variable.dimensions != file.dimensions_of(name)) continue;
      output.values = read_columns(file, variable, 1).reshaped(Eigen::AutoSize, solution.steps.size());
      solution.outputs.push_back(output);
    }
  }
}

}  // namespace

void Solution::add(Output output) {
  if (output.values.size() == 0) return;
  if (kind != Kind::frequency) return outputs.push_back(std::move(output));
  Eigen::MatrixXd amplitude(output.values.rows(), output.values.cols() / 2), phase = amplitude;
  for (long step = 0; step < phase.cols(); ++step)
    for (long row = 0; row < phase.rows(); ++row) {
      const std::complex<double> value(output.values(row, 2 * step), output.values(row, 2 * step + 1));
      amplitude(row, step) = std::abs(value);
      phase(row, step) = std::arg(value);
    }
  outputs.push_back({output.name + "_amplitude", output.units, "amplitude of the " + output.long_name, output.place,
                     output.vector, amplitude});
  outputs.push_back({output.name + "_phase", "rad", "phase of the " + output.long_name + "; negative for a lag",
                     output.place, output.vector, phase});
}

const Output* Solution::find(std::string_view name) const {
  const auto found =
      std::find_if(outputs.begin(), outputs.end(), [&](const Output& output) { return output.name == name; });
  return found == outputs.end() ? nullptr : &*found;
}

const Output& Solution::operator[](std::string_view name) const {
  if (find(name) == nullptr) fail("the solution has no variable '{}'", name);
  return *find(name);
}

std::string Solution::extensive(const std::string& unit) const {
  return axisymmetric ? unit : unit + std::array{" m-2", " m-1", ""}.at(dimension - 1);
}

std::vector<double> Solution::cut_distances() const {
  std::vector<double> distances;
  for (long point = 0, start = 0; point < cut_points.cols(); ++point) {
    if (cut_of_point[point] != cut_of_point[start]) start = point;
    distances.push_back((cut_points.col(point) - cut_points.col(start)).norm());
  }
  return distances;
}

void write_solution(netcdf::Writer& file, const Solution& solution) {
  file.attribute("reference_temperature", solution.reference_temperature);
  file.attribute("length_unit", solution.unit);
  file.attribute("tolerance", solution.tolerance);
  file.attribute("element_order", solution.order);
  file.attribute("unknowns", static_cast<int>(solution.unknowns));
  if (solution.axisymmetric) file.attribute("axisymmetric", 1);
  file.dimension("axis", solution.dimension);
  if (solution.kind != Solution::Kind::steady)
    write_coordinate(file, step_axes[static_cast<int>(solution.kind)], solution.steps);
  write_ugrid(file, solution);
  write_samples(file, solution);
  file.write(error_variable, solution.estimated_error);
  if (solution.boltzmann_resistance) file.write(resistance_variable, *solution.boltzmann_resistance);
  for (const Output& output : solution.outputs) {
    file.write(variable_for(output, solution.kind), storage_of(output.values));
    if (output.place != Output::Place::node) continue;
    file.attribute("mesh", "mesh", output.name);
    file.attribute("location", "node", output.name);
  }
}

Solution read_solution(const netcdf::Reader& file) {
  using enum Solution::Kind;
  file.expect_kind("device");
  Solution solution;
  solution.kind = file.has_dimension("time") ? transient : file.has_dimension("frequency") ? frequency : steady;
  if (solution.kind != steady) solution.steps = file.read_finite(step_axes[static_cast<int>(solution.kind)]);
  if (solution.steps.empty()) fail("{} has no time or frequency", file.name());
  solution.reference_temperature = file.number_attribute("reference_temperature").value_or(0);
  solution.unit = file.number_attribute("length_unit").value_or(1e-6);
  solution.estimated_error = netcdf::ValueStream(file, error_variable, netcdf::ValueStream::optional).number();
  read_ugrid(file, solution);
  if (file.has(name_variable)) solution.boundaries = file.read_strings(name_variable);
  solution.boundaries.resize(file.has_dimension("boundary") ? file.length("boundary") : 0);
  solution.axisymmetric = solution.dimension == 2 && file.number_attribute("axisymmetric").value_or(0) != 0;
  if (file.has(average_name_variable)) solution.averages = file.read_strings(average_name_variable);
  solution.averages.resize(file.has_dimension("average") ? file.length("average") : 0);
  if (file.has(region_name_variable) && file.has(region_variable)) {
    solution.regions = file.read_strings(region_name_variable);
    solution.region_of_node = file.read_integers(region_variable);
  }
  if (file.has_dimension("probe")) solution.probes = read_columns(file, probe_variable, solution.dimension);
  if (file.has_dimension("cut_point")) {
    solution.cut_points = read_columns(file, cut_variable, solution.dimension);
    solution.cut_of_point = file.read_integers(cut_index_variable);
  }
  read_outputs(file, solution);
  return solution;
}

}  // namespace viscoheat
