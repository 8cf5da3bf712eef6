#include "boltzmann/device/cell_fields.hpp"

#include "algebra/products.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The exact solution is continuous. A jump dissipates through the ballistic conductance, and in a cell of many free
/// paths a jump of the flux shows the error of the gradient.
void add_jumps(const MomentLayout& layout, double drop_share, DeviceFlow& flow) {
  const SweptModes& gas = layout.gas;
  const Simplices& simplices = layout.simplices;
  const DeviceFields& fields = flow.fields;
  for (int n = 0; n < simplices.unknowns(); ++n) {
    const int index = n / simplices.nodes(), k = n % simplices.nodes();
    const Simplices::Cell& cell = simplices.cells[index];
    const Simplices::Facet& facet = cell.facets.at(k);
    if (!simplices.has_neighbour(facet)) continue;
    double& roughness = flow.roughness[simplices.origins[index]];
    const double warming = facet.wall < 0 ? 0 : drop_share * simplices.walls[facet.wall].warming;
    const double conductance = gas.specific_heat * layout.fluxes.outgoing(n)(0, 0) + 1e-200;
    for (int corner = 0; corner < simplices.dimension; ++corner) {
      const long own = simplices.in_mesh(n - k + simplices.node(k, corner)),
                 other = simplices.in_mesh(facet.across.at(corner));
      roughness += conductance * std::pow(fields.warming[own] - fields.warming[other] - warming, 2);
      for (int axis = 0; axis < simplices.dimension; ++axis)
        roughness += std::pow(fields.heat_flux(own, axis) - fields.heat_flux(other, axis), 2) / 4 *
                     (facet.normal.squaredNorm() / (2 * conductance) + cell.volume / (gas.conductivity[axis] + 1e-200));
    }
  }
}

/// From the nodes of an element to the nearest linear function.
MatrixXd linear_part_of(const fem::Lagrange& element) {
  const int nodes = element.dimension() + 1;
  const fem::Quadrature rule = fem::gauss_rule(element.dimension(), 3);
  MatrixXd duals(nodes, rule.points.size());
  for (long n = 0; n < duals.size(); ++n)
    duals(n) = std::tgamma(nodes) * rule.weights[n / nodes] *
               CellElement::dual_shape(nodes, rule.points[n / nodes][n % nodes]);
  return product(duals, element.values_at(rule.points));
}

double straight_volume(const fem::SimplexMesh& mesh, const fem::Cell& cell) {
  return std::abs(mesh.jacobian({cell.vertices}, mesh.centre()).determinant()) / std::tgamma(mesh.dimension + 1);
}

/// The local node of an element at each vertex.
std::vector<int> vertex_nodes(const fem::Lagrange& element) {
  std::vector<int> locals(element.dimension() + 1);
  for (int local = 0, vertex = 0; local < element.size(); ++local)
    if (element.lattice(local).maxCoeff(&vertex) == element.order()) locals[vertex] = local;
  return locals;
}

}  // namespace

void fill_crystal_cells(const MomentLayout& layout, const MatrixXd& state, long part, double drop_share,
                        DeviceFlow& flow) {
  for (int axis = 0; axis < layout.simplices.dimension; ++axis) {
    const VectorXd flux = layout.output(state, SweptModes::heat_flux(axis), part),
                   drift = layout.output(state, SweptModes::drift(axis), part);
    for (long n = 0; n < flux.size(); ++n) {
      flow.fields.heat_flux(layout.simplices.in_mesh(n), axis) = flux[n];
      flow.fields.drift(layout.simplices.in_mesh(n), axis) = drift[n];
    }
  }
  add_jumps(layout, drop_share, flow);
}

// A cell is rough by how far its gradient is from the mean of the cells around.
void fill_conductor_cells(const Conductors& conductors, const VectorXd& temperatures, DeviceFlow& flow) {
  const fem::Space& space = conductors.space();
  const int axes = space.dimension();
  const MatrixXd linear_part = linear_part_of(space.element());
  const std::vector<int> corners = vertex_nodes(space.element());
  flow.quadratic.resize(space.element().size(), space.cell_count());
  MatrixXd gradients(3, corners.size() * space.cell_count()), means = MatrixXd::Zero(3, space.size());
  VectorXd counts = VectorXd::Zero(space.size());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    const long first = (axes + 1L) * conductors.origins()[cell];
    for (int local = 0; local < space.element().size(); ++local)
      flow.quadratic(local, cell) = temperatures[space.nodes(cell)[local]];
    flow.fields.warming.segment(first, axes + 1) = product(linear_part, flow.quadratic.col(cell));
    for (int k = 0; k <= axes; ++k) {
      const Vector3 gradient =
          overlaps(space.shapes({cell, fem::Barycentric::Unit(k)}).rightCols<3>(), flow.quadratic.col(cell));
      flow.fields.heat_flux.row(first + k) = -Vector3(conductors.conductivity(cell) * gradient).head(axes);
      means.col(space.nodes(cell)[corners[k]]) += gradients.col((axes + 1L) * cell + k) = gradient;
      ++counts[space.nodes(cell)[corners[k]]];
    }
  }
  for (int cell = 0; cell < space.cell_count(); ++cell)
    for (int k = 0; k <= axes; ++k) {
      const int node = space.nodes(cell)[corners[k]];
      const Vector3 off = gradients.col((axes + 1L) * cell + k) - means.col(node) / counts[node];
      flow.roughness[conductors.origins()[cell]] +=
          straight_volume(space.mesh(), space.mesh().cells[cell]) * off.dot(conductors.conductivity(cell) * off) / 3;
    }
}

Sparse to_continuous(const fem::Space& space) {
  const fem::Lagrange& element = space.element();
  const std::vector<int> corners = vertex_nodes(element);
  const int nodes = space.dimension() + 1;
  std::vector<Eigen::Triplet<double>> means, between;
  VectorXd totals = VectorXd::Zero(space.size());
  std::vector<bool> done(space.size());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    const double weight = std::pow(straight_volume(space.mesh(), space.mesh().cells[cell]),
                                   -1.0 / space.dimension());  // small cells know better
    for (int k = 0; k < nodes; ++k) {
      means.emplace_back(space.nodes(cell)[corners[k]], nodes * cell + k, weight);
      totals[means.back().row()] += weight;
    }
    for (int local = 0; local < element.size(); ++local) {
      const int node = space.nodes(cell)[local];
      for (int k = 0; k < nodes && !done[node]; ++k)
        between.emplace_back(node, space.nodes(cell)[corners[k]], element.point(local)[k]);
      done[node] = true;
    }
  }
  for (Eigen::Triplet<double>& entry : means) entry = {entry.row(), entry.col(), entry.value() / totals[entry.row()]};
  return sparse::from_entries(between, space.size(), space.size()) *
         sparse::from_entries(means, space.size(), static_cast<long>(nodes) * space.cell_count());
}

VectorXd continuous_warming(const fem::Space& space, const Sparse& continuous, const DeviceFlow& flow) {
  VectorXd values = continuous * flow.fields.warming;
  for (int cell = 0, column = 0; cell < space.cell_count(); ++cell) {
    if (space.mesh().cells[cell].region == 0) continue;
    for (int local = 0; local < space.element().size(); ++local)
      values[space.nodes(cell)[local]] = flow.quadratic(local, column);
    ++column;
  }
  return values;
}

}  // namespace viscoheat
