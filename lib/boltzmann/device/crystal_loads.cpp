#include "boltzmann/device/crystal_loads.hpp"

namespace viscoheat {

using Eigen::VectorXd;

VectorXd moments_in_crystal(const Drive& drive, double time, const fem::Space& space, const Simplices& simplices) {
  const int nodes = simplices.nodes();
  VectorXd moments = VectorXd::Zero(simplices.unknowns());
  drive.integration().for_each_point(space, [&](const fem::WeightedPoint& point) {
    if (const long cell = simplices.of_mesh[point.cell]; cell >= 0)
      moments.segment(nodes * cell, nodes) += point.weight * drive(point.position, time) * point.point.head(nodes);
  });
  return moments;
}

CrystalLoads::CrystalLoads(const Device& device, const fem::Space& space, const Simplices& simplices,
                           const Pattern& pattern, double specific_heat)
    : heating(VectorXd::Zero(simplices.unknowns())),
      temperatures(VectorXd::Zero(simplices.wall_corners())),
      powers(temperatures) {
  if (pattern.initial) {
    heating =
        specific_heat * moments_in_crystal({device.transient->initial_temperature, device, {}, device.temperature}, 0,
                                           space, simplices);
  } else {
    for (const Drive& drive : heat_sources(device))
      heating += moments_in_crystal(drive, pattern.time, space, simplices);
    for (int tag = 0; const Boundary& boundary : device.boundaries) {
      if (boundary.temperature)
        add_wall({*boundary.temperature, device, tag, device.temperature}, pattern.time, space, simplices, true);
      if (boundary.heat_flux) add_wall({*boundary.heat_flux, device, tag}, pattern.time, space, simplices, false);
      ++tag;
    }
  }
  // From the moments to the values at the nodes, as `dual_shape` does.
  const int nodes = simplices.nodes();
  for (long first = 0; const Simplices::Cell& cell : simplices.cells) {
    auto own = heating.segment(std::exchange(first, first + nodes), nodes);
    own = nodes / cell.volume * ((nodes + 1) * own.array() - own.sum());
  }
}

// A curved wall is longer than its chord: a temperature keeps its mean there, and a flux its sum.
void CrystalLoads::add_wall(const Drive& drive, double time, const fem::Space& space, const Simplices& simplices,
                            bool temperature) {
  const int corners = simplices.dimension;
  VectorXd& values = temperature ? temperatures : powers;
  std::map<int, double> areas;
  drive.integration().for_each_point(space, [&](const fem::WeightedPoint& point) {
    if (simplices.of_mesh[point.cell] < 0) return;
    int facet = 0;
    point.point.head(simplices.nodes()).minCoeff(&facet);
    const int wall = simplices.cells[simplices.of_mesh[point.cell]].facets.at(facet).wall;
    for (int n = 0; n < corners; ++n)
      values[corners * wall + n] += point.weight * drive(point.position, time) *
                                    CellElement::dual_shape(corners, point.point[simplices.node(facet, n)]);
    areas[wall] += point.weight;
  });
  for (const auto& [wall, area] : areas) values.segment(corners * wall, corners) /= temperature ? area : 1;
}

}  // namespace viscoheat
