#include "boltzmann/device/plane_flow.hpp"

#include "boltzmann/device/iteration.hpp"
#include "core/error.hpp"
#include "device/drives.hpp"

namespace viscoheat {
namespace {

using Eigen::VectorXd;

/// The device's formulas, projected on the linear elements: at each unknown, and at each end of each wall.
struct Loads {
  Loads(const Device& device, const fem::Space& space, const Triangles& triangles)
      : heating(VectorXd::Zero(triangles.unknowns())),
        temperatures(VectorXd::Zero(2 * std::ssize(triangles.walls))),
        powers(temperatures) {
    for (const Drive& drive : heat_sources(device))
      drive.integration().for_each_point(space, [&](const fem::WeightedPoint& point) {
        const double density = point.weight * drive(point.position, 0) / triangles.cells[point.cell].area;
        for (int k = 0; k < 3; ++k) heating[3 * point.cell + k] += density * (12 * point.point[k] - 3);
      });
    for (int tag = 0; tag < std::ssize(device.boundaries); ++tag) {
      const Boundary& boundary = device.boundaries[tag];
      if (boundary.temperature)
        add_wall(Drive(*boundary.temperature, device, tag, device.temperature), space, triangles, true);
      if (boundary.heat_flux) add_wall(Drive(*boundary.heat_flux, device, tag), space, triangles, false);
    }
  }

  /// A curved wall is longer than its chord: a temperature keeps its mean there, and a flux its sum.
  void add_wall(const Drive& drive, const fem::Space& space, const Triangles& triangles, bool temperature) {
    std::map<int, std::array<double, 3>> sums;  // the two ends, and the length
    drive.integration().for_each_point(space, [&](const fem::WeightedPoint& point) {
      const int edge =
          static_cast<int>(std::min_element(point.point.data(), point.point.data() + 3) - point.point.data());
      std::array<double, 3>& sum = sums[triangles.cells[point.cell].edges.at(edge).wall];
      for (int end = 0; end < 2; ++end)
        sum.at(end) += point.weight * drive(point.position, 0) * (6 * point.point[edge_node(edge, end)] - 2);
      sum[2] += point.weight;
    });
    for (const auto& [wall, sum] : sums)
      for (int end = 0; end < 2; ++end)
        (temperature ? temperatures : powers)[2 * wall + end] = sum.at(end) / (temperature ? sum[2] : 1);
  }

  VectorXd heating;       // W/m³
  VectorXd temperatures;  // less T̄, K
  VectorXd powers;        // the flux times the wall's length, W/m
};

double mean_contact_temperature(const Triangles& triangles, const Loads& loads) {
  double sum = 0, length = 0;
  for (int n = 0; n < loads.temperatures.size(); ++n)
    if (const Triangles::Wall& wall = triangles.walls[n / 2]; wall.kind == Triangles::Wall::contact) {
      sum += triangles.edge_of(wall).length() * loads.temperatures[n];
      length += triangles.edge_of(wall).length();
    }
  return length > 0 ? sum / length : 0;
}

/// The exact solution is continuous. A jump dissipates through the ballistic conductance, and in a cell of many free
/// paths a jump of the flux shows the error of the gradient.
std::vector<double> roughness_of(const MomentLayout& layout, const PlaneFields& fields) {
  const PlaneModes& gas = layout.gas;
  std::vector<double> roughness;
  for (long first = 0; const Triangles::Cell& cell : layout.triangles.cells) {
    double sum = 0;
    for (int k = 0; k < 3; ++k) {
      const Triangles::Edge& edge = cell.edges.at(k);
      if (!layout.triangles.has_neighbour(edge)) continue;
      const double warming = edge.wall < 0 ? 0 : layout.triangles.walls[edge.wall].warming;
      const double conductance = gas.specific_heat * layout.fluxes.outgoing(edge.nx, edge.ny)(0, 0) + 1e-200;
      for (int end = 0; end < 2; ++end) {
        const auto jump = [&](const VectorXd& field, double meant = 0) {
          return std::pow(field[first + edge_node(k, end)] - field[edge.across.at(end)] - meant, 2);
        };
        sum += conductance * jump(fields.warming, warming);
        for (int axis = 0; axis < 2; ++axis)
          sum += jump(fields.heat_flux.at(axis)) *
                 (std::pow(edge.length(), 2) / (2 * conductance) + cell.area / (gas.conductivity.at(axis) + 1e-200)) /
                 4;
      }
    }
    roughness.push_back(sum);
    first += 3;
  }
  return roughness;
}

/// Without a contact, the heat that is fed in has nowhere to go.
void check_balance(const Triangles& triangles, const Loads& loads) {
  const double net = triangles.area() * triangles.mean_of(loads.heating) + loads.powers.sum() / 2,
               gross =
                   triangles.area() * triangles.mean_of(loads.heating.cwiseAbs()) + loads.powers.cwiseAbs().sum() / 2;
  if (!triangles.has(Triangles::Wall::contact) && std::abs(net) > 1e-6 * gross)
    fail("heat is fed into a periodic device that has no fixed temperature, so it has no steady state");
}

PlaneFlow flow_of(const MomentLayout& layout, const Device& device, const Loads& loads, const HeatSources& sources,
                  const VectorXd& state) {
  const PlaneModes& gas = layout.gas;
  const Triangles& triangles = layout.triangles;
  PlaneFlow flow{{}, 0, VectorXd::Zero(std::ssize(device.boundaries)), 0, 0, 0, 0, 0, {}, 0, {}};
  flow.fields.warming = layout.output(state, PlaneModes::temperature) + gas.local_warming * loads.heating;
  const double level = triangles.has(Triangles::Wall::contact) ? 0 : triangles.mean_of(flow.fields.warming);
  flow.fields.warming.array() -= level;
  for (int axis = 0; axis < 2; ++axis) {
    flow.fields.heat_flux.at(axis) = layout.output(state, PlaneModes::heat_flux.at(axis));
    flow.fields.drift.at(axis) = layout.output(state, PlaneModes::drift.at(axis));
  }
  for (long n = 0; n < triangles.unknowns(); ++n) {
    const double power = loads.heating[n] * triangles.cells[n / 3].area / 3;
    flow.source_power += power;
    flow.throughput += std::abs(power) / 2;
    flow.heater_warming += power * flow.fields.warming[n];
  }
  for (int n = 0; n < sources.walls.size(); ++n) {
    const Triangles::Wall& wall = triangles.walls[n / 2];
    const double arriving = state[layout.arriving(n / 2, n % 2)];
    flow.heater_warming += loads.powers[n] / 2 * (arriving - level);
    if (wall.tag < 0) continue;
    const double passed = wall.kind == Triangles::Wall::periodic ? state[layout.arriving(wall.twin, n % 2)] : 0,
                 current =
                     wall.kind == Triangles::Wall::contact || wall.kind == Triangles::Wall::periodic
                         ? gas.specific_heat * layout.emittance[n / 2] * (sources.walls[n] + passed - arriving) / 2
                         : loads.powers[n] / 2;
    flow.currents[wall.tag] += current;
    if (wall.kind != Triangles::Wall::periodic) flow.throughput += std::abs(current) / 2;
    if (wall.kind != Triangles::Wall::contact) continue;
    const double work = current * (2 * sources.walls[n] + sources.walls[n ^ 1]) / 3;  // both are linear along the wall
    flow.contact_work += work;
    flow.gross_contact_work += std::abs(work);
  }
  for (const fem::PeriodicPair& pair : device.mesh.periodic) flow.throughput += std::abs(flow.currents[pair.from]);
  flow.roughness = roughness_of(layout, flow.fields);
  return flow;
}

double span_of(const VectorXd& warming, const Triangles& triangles, const Loads& loads) {
  double lowest = warming.minCoeff(), highest = warming.maxCoeff();
  for (int n = 0; n < loads.temperatures.size(); ++n)
    if (triangles.walls[n / 2].kind == Triangles::Wall::contact) {
      lowest = std::min(lowest, loads.temperatures[n]);
      highest = std::max(highest, loads.temperatures[n]);
    }
  return highest - lowest;
}

}  // namespace

PlaneFlow plane_flow(const PlaneModes& gas, const Device& device, const fem::Space& space, double tolerance,
                     Reporter& reporter) {
  const Triangles triangles(space.mesh(), device);
  const MomentLayout layout(gas, triangles);
  const Loads loads(device, space, triangles);
  check_balance(triangles, loads);

  // The iteration judges its error against the differences of temperature, not against their level.
  const double level = mean_contact_temperature(triangles, loads);
  HeatSources sources{loads.heating / gas.specific_heat, loads.temperatures};
  for (int n = 0; n < sources.walls.size(); ++n) {
    if (triangles.walls[n / 2].kind == Triangles::Wall::periodic)
      sources.walls[n] = triangles.walls[n / 2].warming;
    else if (triangles.walls[n / 2].kind != Triangles::Wall::contact)
      sources.walls[n] = loads.powers[n] / (gas.specific_heat * layout.emittance[n / 2]);
    else if (std::abs(sources.walls[n] -= level) < 1e-11 * std::abs(level))
      sources.walls[n] = 0;  // rounding must not drive a flow
  }

  const Iterated solved = iterated(layout, sources, tolerance, reporter);
  PlaneFlow flow = flow_of(layout, device, loads, sources, solved.state);
  for (double& warming : flow.fields.warming) warming += level;
  flow.span = span_of(flow.fields.warming, triangles, loads);
  flow.steps = solved.steps;
  flow.work = solved.work;
  return flow;
}

}  // namespace viscoheat
