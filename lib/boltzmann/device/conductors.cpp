#include "boltzmann/device/conductors.hpp"

#include <algorithm>

#include "vhe/device_equations.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Their borders with the crystal become plain walls. It is never steady, since the crystal may be all that sets its
/// level.
Device conductors_of(Device device, const fem::SimplexMesh& mesh, std::vector<int>& origins) {
  device.mesh = mesh;
  device.mesh.cells.clear();
  for (int n = 0; n < std::ssize(mesh.cells); ++n) {
    if (mesh.cells[n].region == 0) continue;
    origins.push_back(n);
    std::ranges::replace(device.mesh.cells.emplace_back(mesh.cells[n]).tags, fem::border_with(0), fem::unnamed);
  }
  std::erase_if(device.interfaces,
                [](const Interface& interface) { return interface.first == 0 || interface.second == 0; });
  device.kinetic_walls = false;
  if (device.steady()) device.frequencies = {1};
  return device;
}

Law fouriers_law(Device device, double temperature) {
  device.temperature = temperature;
  Reporter silent;
  return equations_of(device, std::nullopt, silent).fourier;
}

}  // namespace

// The Problem has its equation for energy times −1.
Conductors::Conductors(const Device& device, double reference, const fem::SimplexMesh& mesh, const MomentLayout& layout)
    : device_(conductors_of(device, mesh, origins_)),
      law_(fouriers_law(device_, reference)),
      space_(device_.mesh, 2),
      problem_(space_, device_, law_) {
  find_traces(layout, mesh);
  const sparse::System& system = problem_.system();
  stiffness = sparse::reduced(Sparse(exchange_ * traces_) - system.stiffness, system.basis);
  traces = traces_ * system.basis;
  mass.resize(stiffness.rows(), stiffness.cols());
  if (device.steady()) return;
  mass = -sparse::reduced(system.mass, system.basis);
  capacities_ = system.mass * VectorXd::Constant(space_.size(), -1).eval();
}

void Conductors::find_traces(const MomentLayout& layout, const fem::SimplexMesh& mesh) {
  const Simplices& simplices = layout.simplices;
  const int corners = simplices.dimension;
  std::map<std::array<int, 3>, int> borders;  // the walls, by their vertices
  for (int wall = 0; const Simplices::Wall& own : simplices.walls) {
    if (fem::is_border(own.tag))
      borders[mesh.facet_vertices(mesh.cells[simplices.origins[own.cell]], own.facet)] = wall;
    ++wall;
  }
  std::vector<Eigen::Triplet<double>> seen, passed;
  VectorXd areas = VectorXd::Constant(simplices.wall_corners(), 1e-300);
  fem::Integration{fem::unnamed}.for_each_point(space_, [&](const fem::WeightedPoint& point) {
    const fem::Cell& cell = space_.mesh().cells[point.cell];
    int facet = 0;
    point.point.head(simplices.nodes()).minCoeff(&facet);
    const auto border = borders.find(mesh.facet_vertices(cell, facet));
    if (border == borders.end()) return;
    const fem::Shapes shapes = space_.element().at(point.point);
    const Simplices::Wall& wall = simplices.walls[border->second];
    for (int corner = 0; corner < corners; ++corner) {
      const int vertex = mesh.cells[simplices.origins[wall.cell]].vertices.at(simplices.node(wall.facet, corner)),
                row = corners * border->second + corner;
      const double weight =
          point.weight * CellElement::dual_shape(
                             corners, point.point[std::ranges::find(cell.vertices, vertex) - cell.vertices.begin()]);
      areas[row] += weight;
      for (const int local : space_.local_nodes({point.cell, facet, fem::unnamed}))
        seen.emplace_back(row, space_.nodes(point.cell)[local], weight * shapes(local, 0));
    }
  });
  for (Eigen::Triplet<double>& entry : seen) entry = {entry.row(), entry.col(), entry.value() / areas[entry.row()]};
  for (const auto& [vertices, wall] : borders)
    for (int n = 0; n < corners * corners; ++n)
      passed.emplace_back(
          corners * wall + n / corners, corners * wall + n % corners,
          layout.passed_power(wall) * CellElement::overlap(n / corners, n % corners) / simplices.scale());
  traces_ = sparse::from_entries(seen, areas.size(), space_.size());
  exchange_ = Sparse(traces_.transpose()) * sparse::from_entries(passed, areas.size(), areas.size());
}

Conductors::Loads Conductors::loads(const Pattern& pattern) const {
  const VectorXd none = VectorXd::Zero(space_.size());
  Loads result{pattern, none, none, none};
  if (pattern.initial) {
    result.power =
        HeatLoad(space_, Drive(device_.transient->initial_temperature, device_, {}, device_.temperature)).at(0);
    for (long node = 0; node < space_.size(); ++node)
      result.power[node] *= law_.regions[space_.regions()[node]].medium.specific_heat;
    result.heating = result.power;
    return result;
  }
  return {pattern, -problem_.system().load(pattern.time), problem_.heating(pattern.time),
          problem_.system().prescribed(pattern.time)};
}

MatrixXd Conductors::shortfall(std::complex<double> s, const MatrixXd& temperatures, const MatrixXd& crossed,
                               const Loads* loads) const {
  const sparse::System& system = problem_.system();
  MatrixXd lacking = exchange_ * MatrixXd(at_walls(temperatures) - crossed);
  lacking -= system.stiffness * temperatures;
  if (s != 0.0) lacking -= sparse::multiplied(s, system.mass * temperatures);
  if (loads != nullptr) lacking.col(0) -= loads->power;
  return lacking;
}

MatrixXd Conductors::temperatures(const sparse::ShiftedSolver& solve, std::complex<double> s, const MatrixXd& crossed,
                                  const Loads* loads) const {
  const Sparse& basis = problem_.system().basis;
  MatrixXd values = MatrixXd::Zero(space_.size(), crossed.cols());
  if (loads != nullptr) values.col(0) = loads->prescribed;
  values -= basis * solve(basis.transpose() * shortfall(s, values, crossed, loads));
  return values;
}

double Conductors::throughput(const MatrixXd& temperatures, long part, const Loads& loads) const {
  VectorXd conducted = problem_.system().stiffness * VectorXd(temperatures.col(part));
  if (part == 0) conducted += loads.power - loads.heating;  // a bath is in both the stiffness and the load
  return conducted.lpNorm<1>() / 2;
}

MatrixXd Conductors::inflows(std::complex<double> s, const MatrixXd& temperatures, const MatrixXd& crossed,
                             const Loads& loads) const {
  const MatrixXd reactions = -shortfall(s, temperatures, crossed, &loads);
  MatrixXd result(device_.boundaries.size() + 1, temperatures.cols());
  for (long part = 0; part < result.cols(); ++part)
    result.col(part) = problem_.inflows({temperatures.col(part), reactions.col(part)}, loads.pattern.time,
                                        part == 0 && !loads.pattern.initial);
  return result;
}

}  // namespace viscoheat
