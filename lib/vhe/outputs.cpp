#include "vhe/outputs.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "sparse/sparse_solver.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Place = Output::Place;

/// The rows of one field, or of one component of a vector output.
template <typename Matrix>
auto rows_of(Matrix&& matrix, int field, int fields) {
  return matrix(Eigen::seqN(field, matrix.rows() / fields, fields), Eigen::all);
}

/// The quantities of a run at the points of a sampler.
struct Sampled {
  const fem::Sampler& sampler;
  const Equations& equations;
  const MatrixXd& values;

  MatrixXd of(int field, int derivative = 0) const {
    return sampler.at(derivative) * MatrixXd(rows_of(values, field, equations.fields()));
  }

  /// The vector with the components Σ_i tensor(i, j) part(i).
  template <typename Part>
  MatrixXd combined(const Matrix3& tensor, int parts, const Part& part) const {
    MatrixXd vector = MatrixXd::Zero(sampler[0].rows() * equations.dimension, values.cols());
    for (int i = 0; i < parts; ++i) {
      const MatrixXd values_of_part = part(i);
      for (int j = 0; j < equations.dimension; ++j)
        rows_of(vector, j, equations.dimension) += tensor(i, j) * values_of_part;
    }
    return vector;
  }

  MatrixXd drift(const Matrix3& tensor = Matrix3::Identity()) const {
    return combined(tensor, equations.drift_axes, [&](int axis) { return of(drift_field(axis)); });
  }
  MatrixXd drift_flux() const { return drift(equations.medium.coupling); }
  MatrixXd heat_flux() const {
    return drift_flux() - combined(equations.medium.conductivity, equations.dimension,
                                   [&](int axis) { return of(heat_field, 1 + axis); });
  }
  MatrixXd curl(int axis) const {
    const int next = (axis + 1) % 3, last = (axis + 2) % 3;
    return of(drift_field(last), 1 + next) - of(drift_field(next), 1 + last);
  }
};

/// ψ with Q = (∂ψ/∂y, −∂ψ/∂x) as nearly as may be: ∫ ∇w·∇ψ = ∫ (Qˣ ∂_y w − Qʸ ∂_x w). Its least value is zero.
class StreamFunction {
 public:
  explicit StreamFunction(const fem::Space& space) : space_(space) {
    fem::Form laplace(1);
    for (const int axis : {0, 1}) laplace.add(fem::derivative_of(0, axis), fem::derivative_of(0, axis), 1);
    // A trace of mass fixes the level in every part of the device.
    laplace.add(fem::value_of(0), fem::value_of(0), 1e-7 / std::pow(space.mesh().extent(), 2));
    solve_ = fem::factorise(fem::Sparse(assemble(space, laplace).triangularView<Eigen::Upper>()));
  }

  MatrixXd operator()(const Equations& equations, const Eigen::VectorXd& values) const {
    fem::Form turned_flux(equations.fields());
    for (const int j : {0, 1})
      for (const int i : {0, 1}) {
        const fem::Term test = fem::derivative_of(heat_field, 1 - j);
        const double sign = j == 0 ? 1 : -1;
        turned_flux.add(test, fem::derivative_of(heat_field, i), -sign * equations.medium.conductivity(j, i));
        if (equations.drift_axes > 0)
          turned_flux.add(test, fem::value_of(drift_field(i)), sign * equations.medium.coupling(i, j));
      }
    const Eigen::VectorXd load = fem::apply(space_, turned_flux, values),
                          stream = solve_(fem::field_of(load, heat_field, equations.fields()));
    return stream.array() - stream.minCoeff();
  }

 private:
  const fem::Space& space_;
  fem::Factorised<double> solve_;
};

/// Collects outputs. For periodic heating, each becomes an amplitude and a phase.
struct Collector {
  const Device& device;
  const DeviceEquations& equations;
  const Solved& solved;
  std::vector<Output>& outputs;

  void add(Output output) const {
    if (output.values.size() == 0) return;
    if (device.frequencies.empty()) return outputs.push_back(std::move(output));
    const MatrixXd real = rows_of(output.values.transpose(), 0, 2).transpose(),
                   imaginary = rows_of(output.values.transpose(), 1, 2).transpose();
    outputs.push_back({output.name + "_amplitude", output.units, "amplitude of the " + output.long_name, output.place,
                       output.vector, real.binaryExpr(imaginary, [](double x, double y) { return std::hypot(x, y); })});
    outputs.push_back({output.name + "_phase", "rad", "phase of the " + output.long_name + "; negative for a lag",
                       output.place, output.vector,
                       real.binaryExpr(imaginary, [](double x, double y) { return std::atan2(y, x); })});
  }

  /// A unit for the whole device: for each area in one dimension, and for each length in two.
  std::string extensive(const std::string& unit) const {
    return unit + std::array{" m-2", " m-1", ""}.at(device.dimension() - 1);
  }

  /// Points outside the device, whose rows of the sampler are empty, get NaN.
  void add_fields(const fem::Sampler& sampler, Place place, const std::string& prefix) const {
    const Sampled viscous{sampler, equations.viscous, solved.viscous.values},
        fourier{sampler, equations.fourier, solved.fourier.values};
    const Eigen::ArrayXd inside = sampler[0] * Eigen::VectorXd::Ones(sampler[0].cols());
    const auto add_field = [&](const char* name, const char* units, const char* long_name, bool vector,
                               MatrixXd values) {
      for (long row = 0; row < values.rows(); ++row)
        if (inside[row / (vector ? device.dimension() : 1)] == 0) values.row(row).setConstant(NAN);
      add({prefix + name, units, long_name, place, vector, std::move(values)});
    };
    const double level = device.frequencies.empty() ? device.temperature : 0;
    add_field("temperature", "K", "temperature", false, viscous.of(heat_field).array() + level);
    add_field("temperature_fourier", "K", "temperature by Fourier's law", false,
              fourier.of(heat_field).array() + level);
    add_field("drift_velocity", "m s-1", "drift velocity", true, viscous.drift());
    add_field("heat_flux", "W m-2", "heat flux", true, viscous.heat_flux());
    add_field("heat_flux_drift", "W m-2", "heat flux that the drift carries", true, viscous.drift_flux());
    add_field("heat_flux_fourier", "W m-2", "heat flux by Fourier's law", true, fourier.heat_flux());
    if (device.dimension() > 1 && place == Place::node)
      add_field("vorticity", "s-1", "curl of the drift velocity", device.dimension() == 3,
                device.dimension() == 2 ? viscous.curl(2) : viscous.combined(Matrix3::Identity(), 3, [&](int axis) {
                  return viscous.curl(axis);
                }));
  }

  void add_balance(const Run& run, const Equations& own, const std::string& suffix, const std::string& whose) const {
    const long count = run.inflows.rows() - 1;
    add({"heat_current" + suffix, extensive("W"), "heat current into the device" + whose, Place::boundary, false,
         run.inflows.topRows(count)});
    if (!device.transient) return;
    add({"heat_delivered" + suffix, extensive("J"), "heat that has entered since the start" + whose, Place::boundary,
         false, run.delivered.topRows(count)});
    add({"stored_energy" + suffix, extensive("J"), "energy above that at the reference temperature" + whose,
         Place::whole, false, own.medium.specific_heat * run.warming});
  }

  void add_totals() const {
    add_balance(solved.viscous, equations.viscous, "", "");
    add_balance(solved.fourier, equations.fourier, "_fourier", ", by Fourier's law");
    add({"source_power", extensive("W"), "power of the volume source", Place::whole, false,
         solved.viscous.inflows.bottomRows(1)});
    if (device.transient)
      add({"source_heat", extensive("J"), "heat from the volume source since the start", Place::whole, false,
           solved.viscous.delivered.bottomRows(1)});
    MatrixXd distance = region_means(device, solved).l2_distance;
    if (!device.frequencies.empty()) distance = distance.reshaped(2, Eigen::AutoSize).colwise().norm().eval();
    outputs.push_back({"l2_distance", "K", "root mean square of Fourier's temperature less the viscous one",
                       Place::whole, false, distance});
  }

  void add_stream_functions() const {
    const StreamFunction stream(solved.space);
    add({"stream_function", "W m-1", "stream function of the heat flux", Place::node, false,
         stream(equations.viscous, solved.viscous.values)});
    add({"stream_function_fourier", "W m-1", "stream function of Fourier's heat flux", Place::node, false,
         stream(equations.fourier, solved.fourier.values)});
  }
};

std::vector<Vector3> points_of(const Cut& cut) {
  std::vector<Vector3> points(cut.points);
  for (int n = 0; n < cut.points; ++n) points[n] = cut.start + (cut.end - cut.start) * n / (cut.points - 1);
  return points;
}

std::vector<std::optional<fem::CellPoint>> located(const fem::Space& space, const std::vector<Vector3>& points) {
  std::vector<std::optional<fem::CellPoint>> places;
  places.reserve(points.size());
  for (const Vector3& point : points) places.push_back(space.locate(point));
  return places;
}

MatrixXd as_columns(const std::vector<Vector3>& points, int dimension) {
  return MatrixXd::NullaryExpr(dimension, static_cast<long>(points.size()),
                               [&](long axis, long n) { return points[n][axis]; });
}

}  // namespace

RegionMeans region_means(const Device& device, const Solved& solved) {
  const fem::Sparse mass = region_mass(solved.space, [&](const Vector3& position) {
    return !device.l2_region || (*device.l2_region)(position, 0) != 0;
  });
  const Eigen::RowVectorXd volumes = Eigen::RowVectorXd::Ones(mass.rows()) * mass;
  if (!(volumes.sum() > 0)) fail("l2_region holds no part of the device");
  const int fields = 1 + device.dimension();
  const MatrixXd difference = solved.fourier.values - rows_of(solved.viscous.values, heat_field, fields);
  return {(difference.cwiseProduct(mass * difference).colwise().sum() / volumes.sum()).cwiseAbs().cwiseSqrt(),
          volumes * MatrixXd(rows_of(solved.viscous.values, drift_field(0), fields)) / volumes.sum()};
}

void check_samples(const Device& device) {
  auto count = static_cast<long>(device.probes.size());
  for (const Cut& cut : device.cuts) count += cut.points;
  if (count > max_samples) fail("probes and cuts have {} points, and the limit is {}", count, max_samples);
  const fem::Space space(device.mesh, 1);
  const auto inside = [&](const Vector3& point) { return space.locate(point).has_value(); };
  const auto written = [&](const Vector3& point) {
    return fmt::format("({:g})", fmt::join(point.head(device.dimension()) / device.unit, ", "));
  };
  for (const Vector3& probe : device.probes)
    if (!inside(probe)) fail("the probe at {} is outside the device", written(probe));
  for (const Cut& cut : device.cuts)
    if (const std::vector<Vector3> points = points_of(cut); std::none_of(points.begin(), points.end(), inside))
      fail("the cut from {} to {} is outside the device", written(cut.start), written(cut.end));
}

Solution solution_of(const Device& device, const DeviceEquations& equations, const Solved& solved) {
  const fem::Space& space = solved.space;
  Solution solution;
  solution.kind = device.transient  ? Solution::Kind::transient
                  : device.steady() ? Solution::Kind::steady
                                    : Solution::Kind::frequency;
  if (!device.steady()) solution.steps = device.transient ? output_times(*device.transient) : device.frequencies;
  solution.dimension = device.dimension();
  solution.unit = device.unit;
  solution.reference_temperature = device.temperature;
  solution.estimated_error = solved.error;
  solution.order = space.element().order();
  solution.unknowns = solved.viscous.values.rows();
  solution.nodes = as_columns(space.positions(), device.dimension());
  solution.cells = linear_cells(space);
  solution.probes = as_columns(device.probes, device.dimension());
  for (const Boundary& boundary : device.boundaries) solution.boundaries.push_back(boundary.name);
  std::vector<Vector3> cut_points;
  for (int cut = 0; cut < static_cast<int>(device.cuts.size()); ++cut)
    for (const Vector3& point : points_of(device.cuts[cut])) {
      cut_points.push_back(point);
      solution.cut_of_point.push_back(cut);
    }
  solution.cut_points = as_columns(cut_points, device.dimension());

  const Collector collector{device, equations, solved, solution.outputs};
  collector.add_totals();
  collector.add_fields(node_sampler(space), Place::node, "");
  if (device.steady() && device.dimension() == 2) collector.add_stream_functions();
  collector.add_fields(sampler_at(space, located(space, device.probes)), Place::probe, "probe_");
  collector.add_fields(sampler_at(space, located(space, cut_points)), Place::cut, "cut_");
  return solution;
}

}  // namespace viscoheat
