#include "boltzmann/device/triangles.hpp"

#include <map>

namespace viscoheat {

Triangles::Triangles(const fem::SimplexMesh& mesh, const Device& device) : cells(mesh.cells.size()) {
  std::map<std::pair<int, int>, std::pair<int, int>> first_seen;  // from an edge's vertices to a cell and its edge
  for (int index = 0; index < std::ssize(cells); ++index) {
    const fem::Cell& cell = mesh.cells[index];
    const auto at = [&](int node, int axis) { return mesh.vertices[cell.vertices.at(node)][axis]; };
    const double turn = (at(1, 0) - at(0, 0)) * (at(2, 1) - at(0, 1)) - (at(1, 1) - at(0, 1)) * (at(2, 0) - at(0, 0));
    cells[index].area = std::abs(turn) / 2;
    for (int k = 0; k < 3; ++k) {
      const int from = edge_node(k, 0), to = edge_node(k, 1), tag = cell.tags.at(k);
      const double sign = turn > 0 ? 1 : -1;
      Edge& edge =
          cells[index].edges.at(k) = {sign * (at(to, 1) - at(from, 1)), sign * (at(from, 0) - at(to, 0)), {}, -1};
      if (tag != fem::interior) {
        const Boundary& boundary = device.boundary(tag);
        const Wall::Kind kind = mesh.is_periodic(tag)      ? Wall::periodic
                                : boundary.temperature     ? Wall::contact
                                : boundary.slip_length > 0 ? Wall::mirror
                                                           : Wall::diffuse;
        edge.wall = static_cast<int>(walls.size());
        walls.push_back({kind, index, k, tag, kind == Wall::mirror ? mirrors++ : -1});
        continue;
      }
      const auto [entry, fresh] =
          first_seen.try_emplace(std::minmax(cell.vertices.at(from), cell.vertices.at(to)), index, k);
      if (fresh) continue;
      const auto [other, its_edge] = entry->second;
      const int flip = mesh.cells[other].vertices.at(edge_node(its_edge, 0)) == cell.vertices.at(from) ? 0 : 1;
      for (int end = 0; end < 2; ++end) {
        edge.across.at(end) = 3 * other + edge_node(its_edge, end ^ flip);
        cells[other].edges.at(its_edge).across.at(end ^ flip) = 3 * index + edge_node(k, end);
      }
    }
  }
  for (const fem::PeriodicPair& pair : mesh.periodic) join(mesh, pair, device.boundaries[pair.from].temperature_drop);
}

void Triangles::join(const fem::SimplexMesh& mesh, const fem::PeriodicPair& pair, double temperature_drop) {
  const auto vertex = [&](const Wall& wall, int end) {
    return mesh.cells[wall.cell].vertices.at(edge_node(wall.edge, end));
  };
  std::map<std::pair<int, int>, int> second_side;
  for (int n = 0; n < std::ssize(walls); ++n)
    if (walls[n].tag == pair.to) second_side[std::minmax({vertex(walls[n], 0), vertex(walls[n], 1)})] = n;
  for (int n = 0; n < std::ssize(walls); ++n) {
    Wall& wall = walls[n];
    if (wall.tag != pair.from) continue;
    const int start = pair.twins.at(vertex(wall, 0));
    wall.twin = second_side.at(std::minmax({start, pair.twins.at(vertex(wall, 1))}));
    wall.warming = temperature_drop;
    Wall& twin = walls[wall.twin];
    twin.twin = n;
    twin.warming = -temperature_drop;
    for (int end = 0; end < 2; ++end) {
      const int its_end = vertex(twin, 0) == start ? end : 1 - end;
      wall.passages.at(end) = twin.passages.at(its_end) = passages++;
      cells[wall.cell].edges.at(wall.edge).across.at(end) = 3 * twin.cell + edge_node(twin.edge, its_end);
      cells[twin.cell].edges.at(twin.edge).across.at(its_end) = 3 * wall.cell + edge_node(wall.edge, end);
    }
  }
  const auto [first, second] = *pair.twins.begin();
  periods.emplace_back((mesh.vertices[second] - mesh.vertices[first]).head<2>());
}

double Triangles::area() const {
  double sum = 0;
  for (const Cell& cell : cells) sum += cell.area;
  return sum;
}

double Triangles::mean_of(const Eigen::VectorXd& field) const {
  double sum = 0;
  for (long n = 0; n < unknowns(); ++n) sum += cells[n / 3].area / 3 * field[n];
  return sum / area();
}

bool Triangles::has(Wall::Kind kind) const {
  return std::any_of(walls.begin(), walls.end(), [&](const Wall& wall) { return wall.kind == kind; });
}

}  // namespace viscoheat
