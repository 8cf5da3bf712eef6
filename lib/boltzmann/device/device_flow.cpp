#include "boltzmann/device/device_flow.hpp"

#include "boltzmann/device/iteration.hpp"
#include "core/error.hpp"
#include "core/worse.hpp"
#include "device/drives.hpp"
#include "fem/assembly.hpp"

namespace viscoheat {
namespace {

using Eigen::VectorXd;

/// On a simplex of unit size with so many nodes, the function whose integral with a linear one is that one's value at a
/// node. `weight` is the node's shape function.
double dual_shape(int nodes, double weight) { return nodes * ((nodes + 1) * weight - 1); }

/// The device's formulas, projected on the linear elements: at each unknown, and at each corner of each wall.
struct Loads {
  Loads(const Device& device, const fem::Space& space, const Simplices& simplices)
      : heating(VectorXd::Zero(simplices.unknowns())),
        temperatures(VectorXd::Zero(simplices.wall_corners())),
        powers(temperatures) {
    const int nodes = simplices.nodes();
    for (const Drive& drive : heat_sources(device))
      drive.integration().for_each_point(space, [&](const fem::WeightedPoint& point) {
        const double density = point.weight * drive(point.position, 0) / simplices.cells[point.cell].volume;
        for (int k = 0; k < nodes; ++k) heating[nodes * point.cell + k] += density * dual_shape(nodes, point.point[k]);
      });
    for (int tag = 0; tag < std::ssize(device.boundaries); ++tag) {
      const Boundary& boundary = device.boundaries[tag];
      if (boundary.temperature)
        add_wall(Drive(*boundary.temperature, device, tag, device.temperature), space, simplices, true);
      if (boundary.heat_flux) add_wall(Drive(*boundary.heat_flux, device, tag), space, simplices, false);
    }
  }

  /// A curved wall is longer than its chord: a temperature keeps its mean there, and a flux its sum.
  void add_wall(const Drive& drive, const fem::Space& space, const Simplices& simplices, bool temperature) {
    const int corners = simplices.dimension;
    VectorXd& values = temperature ? temperatures : powers;
    std::map<int, double> areas;
    drive.integration().for_each_point(space, [&](const fem::WeightedPoint& point) {
      int facet = 0;
      point.point.head(simplices.nodes()).minCoeff(&facet);
      const int wall = simplices.cells[point.cell].facets.at(facet).wall;
      for (int n = 0; n < corners; ++n)
        values[corners * wall + n] +=
            point.weight * drive(point.position, 0) * dual_shape(corners, point.point[simplices.node(facet, n)]);
      areas[wall] += point.weight;
    });
    for (const auto& [wall, area] : areas) values.segment(corners * wall, corners) /= temperature ? area : 1;
  }

  VectorXd heating;       // W/m³
  VectorXd temperatures;  // less T̄, K
  VectorXd powers;        // the flux times the wall's area
};

/// At each corner of the walls: the wall's area if it is a contact, else zero.
VectorXd contact_areas(const Simplices& simplices) {
  VectorXd areas(simplices.wall_corners());
  for (int n = 0; n < areas.size(); ++n) {
    const Simplices::Wall& wall = simplices.walls[n / simplices.dimension];
    areas[n] = wall.kind == Simplices::Wall::contact ? simplices.normal_of(wall).norm() : 0;
  }
  return areas;
}

/// The exact solution is continuous. A jump dissipates through the ballistic conductance, and in a cell of many free
/// paths a jump of the flux shows the error of the gradient.
std::vector<double> roughness_of(const MomentLayout& layout, const DeviceFields& fields) {
  const SweptModes& gas = layout.gas;
  const Simplices& simplices = layout.simplices;
  std::vector<double> roughness(simplices.cells.size());
  for (int n = 0; n < simplices.unknowns(); ++n) {
    const int index = n / simplices.nodes(), k = n % simplices.nodes();
    const Simplices::Cell& cell = simplices.cells[index];
    const Simplices::Facet& facet = cell.facets.at(k);
    if (!simplices.has_neighbour(facet)) continue;
    const double warming = facet.wall < 0 ? 0 : simplices.walls[facet.wall].warming;
    const double conductance = gas.specific_heat * layout.fluxes.outgoing(facet.normal)(0, 0) + 1e-200;
    for (int corner = 0; corner < simplices.dimension; ++corner) {
      const int own = n - k + simplices.node(k, corner), other = facet.across.at(corner);
      roughness[index] += conductance * std::pow(fields.warming[own] - fields.warming[other] - warming, 2);
      for (int axis = 0; axis < simplices.dimension; ++axis)
        roughness[index] +=
            std::pow(fields.heat_flux(own, axis) - fields.heat_flux(other, axis), 2) / 4 *
            (facet.normal.squaredNorm() / (2 * conductance) + cell.volume / (gas.conductivity[axis] + 1e-200));
    }
  }
  return roughness;
}

/// Without a contact, the heat that is fed in has nowhere to go.
void check_balance(const Simplices& simplices, const Loads& loads) {
  const double net = simplices.integral_of(loads.heating) + loads.powers.sum() / simplices.dimension,
               gross = simplices.integral_of(loads.heating.cwiseAbs()) + loads.powers.lpNorm<1>() / simplices.dimension;
  if (!simplices.has(Simplices::Wall::contact) && std::abs(net) > 1e-6 * gross)
    fail("heat is fed into a periodic device that has no fixed temperature, so it has no steady state");
}

DeviceFlow flow_of(const MomentLayout& layout, const Device& device, const Loads& loads, const HeatSources& sources,
                   const VectorXd& state) {
  const SweptModes& gas = layout.gas;
  const Simplices& simplices = layout.simplices;
  const int dimension = simplices.dimension;
  const VectorXd warming = layout.output(state, SweptModes::temperature) + gas.local_warming * loads.heating;
  const double level =
      simplices.has(Simplices::Wall::contact) ? 0 : simplices.integral_of(warming) / simplices.volume();
  const Eigen::MatrixXd vectors = Eigen::MatrixXd::Zero(simplices.unknowns(), dimension);
  DeviceFlow flow{.fields = {warming.array() - level, vectors, vectors},
                  .currents = VectorXd::Zero(std::ssize(device.boundaries))};
  for (int axis = 0; axis < dimension; ++axis) {
    flow.fields.heat_flux.col(axis) = layout.output(state, SweptModes::heat_flux(axis));
    flow.fields.drift.col(axis) = layout.output(state, SweptModes::drift(axis));
  }
  flow.source_power = simplices.integral_of(loads.heating);
  flow.throughput = simplices.integral_of(loads.heating.cwiseAbs()) / 2;
  flow.heater_warming = simplices.integral_of(loads.heating.cwiseProduct(flow.fields.warming));
  for (int n = 0; n < sources.walls.size(); ++n) {
    const int index = n / dimension, corner = n % dimension;
    const Simplices::Wall& wall = simplices.walls[index];
    const bool contact = wall.kind == Simplices::Wall::contact, periodic = wall.kind == Simplices::Wall::periodic;
    const double arriving = state[layout.arriving(index, corner)];
    flow.heater_warming += loads.powers[n] / dimension * (arriving - level);
    if (wall.tag < 0) continue;
    const double sent = sources.walls[n] + (periodic ? state[layout.arriving(wall.twin, corner)] : 0);
    const double current =
        (contact || periodic ? gas.specific_heat * layout.emittance[index] * (sent - arriving) : loads.powers[n]) /
        dimension;
    flow.currents[wall.tag] += current;
    if (!periodic) flow.throughput += std::abs(current) / 2;
    if (!contact) continue;
    // Both the flux and the temperature are linear on the wall.
    const double work = current * (sent + sources.walls.segment(n - corner, dimension).sum()) / simplices.nodes();
    flow.contact_work += work;
    flow.gross_contact_work += std::abs(work);
  }
  for (const fem::PeriodicPair& pair : device.mesh.periodic) flow.throughput += std::abs(flow.currents[pair.from]);
  flow.roughness = roughness_of(layout, flow.fields);
  return flow;
}

}  // namespace

DeviceFlow device_flow(const SweptModes& gas, const Device& device, const fem::Space& space, double tolerance,
                       Reporter& reporter) {
  const Simplices simplices(space.mesh(), device);
  const MomentLayout layout(gas, simplices);
  const Loads loads(device, space, simplices);
  check_balance(simplices, loads);

  // The iteration judges its error against the differences of temperature, not against their level.
  const VectorXd areas = contact_areas(simplices);
  const double level = areas.any() ? areas.dot(loads.temperatures) / areas.sum() : 0;
  HeatSources sources{loads.heating / gas.specific_heat, loads.temperatures};
  for (int n = 0; n < sources.walls.size(); ++n) {
    const int index = n / simplices.dimension;
    if (const Simplices::Wall& wall = simplices.walls[index]; wall.kind == Simplices::Wall::periodic)
      sources.walls[n] = wall.warming;
    else if (wall.kind != Simplices::Wall::contact)
      sources.walls[n] = loads.powers[n] / (gas.specific_heat * layout.emittance[index]);
    else if (std::abs(sources.walls[n] -= level) < 1e-11 * std::abs(level))
      sources.walls[n] = 0;  // rounding must not drive a flow
  }

  const Iterated solved = iterated(layout, sources, tolerance, reporter);
  DeviceFlow flow = flow_of(layout, device, loads, sources, solved.state);
  for (double& warming : flow.fields.warming) warming += level;
  const VectorXd &inside = flow.fields.warming, at_contacts = (areas.array() > 0).select(loads.temperatures, inside[0]);
  flow.span = std::max(inside.maxCoeff(), at_contacts.maxCoeff()) - std::min(inside.minCoeff(), at_contacts.minCoeff());
  flow.steps = solved.steps;
  flow.work = solved.work;
  return flow;
}

VectorXd local_warming(const fem::Space& coarse, const fem::SimplexMesh& mesh, const DeviceFlow& flow) {
  // With a point this far from the centre towards each node, the product of two linear functions is integrated exactly.
  const int nodes = mesh.dimension + 1;
  const double share = 1 / std::sqrt(nodes + 1);
  const VectorXd& warming = flow.fields.warming;
  std::vector<Vector3> points;
  VectorXd weights(warming.size()), values(warming.size());
  for (long n = 0; n < weights.size(); ++n) {
    const fem::Cell straight{mesh.cells[n / nodes].vertices};
    const fem::Barycentric point = (1 - share) * mesh.centre() + share * fem::Barycentric::Unit(n % nodes);
    points.push_back(mesh.position(straight, point));
    weights[n] = std::abs(mesh.jacobian(straight, point).determinant());
    values[n] = warming.segment(n - n % nodes, nodes).dot(point.head(nodes));
  }
  const Sparse shapes = sampler_at(coarse, points)[0].transpose();
  const VectorXd sums = shapes * weights.cwiseProduct(values).eval(), totals = shapes * weights;
  return sums.cwiseQuotient(totals);
}

double relative_change(const fem::Space& coarse, const fem::SimplexMesh& mesh, const DeviceFlow& flow,
                       const fem::SimplexMesh& other_mesh, const DeviceFlow& other) {
  if (flow.throughput == 0) return 0;  // nothing drives a flow
  const VectorXd moved = local_warming(coarse, mesh, flow) - local_warming(coarse, other_mesh, other);
  const VectorXd volumes = fem::node_volumes(coarse);
  double change = std::sqrt(volumes.dot(moved.cwiseAbs2()) / volumes.sum()) / flow.span;
  for (long n = 0; n < flow.currents.size(); ++n)
    change = worse(change, std::abs(flow.currents[n] - other.currents[n]) / flow.throughput);
  if (flow.gross_contact_work != 0)
    change = worse(change, std::abs(flow.contact_work - other.contact_work) / flow.gross_contact_work);
  if (flow.heater_warming != 0) change = worse(change, std::abs(other.heater_warming / flow.heater_warming - 1));
  return change;
}

}  // namespace viscoheat
