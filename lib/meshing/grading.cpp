#include "meshing/grading.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/constants.hpp"
#include "meshing/edge_splitter.hpp"

namespace viscoheat::fem {
namespace {

/// The share of an edge that goes to its end at a wall or corner.
constexpr double wall_grading = 0.25, corner_grading = 0.35;

/// Halves the edges that join two marked vertices, but for those that `exempt` has.
void separate(SimplexMesh& mesh, const std::set<int>& marked, const std::set<Edge>& exempt, double longer_than) {
  const auto joins = [&](int a, int b) {
    return a < b && marked.contains(a) && marked.contains(b) && !exempt.contains({a, b}) &&
           length_of(mesh, {a, b}) > longer_than;
  };
  split_edges(mesh, edges_where(mesh, joins), 0.5);
}

/// The vertices along an edge from a wall inwards, its ends included, each with its share of the way.
using Spoke = std::vector<std::pair<int, double>>;

/// Cuts an interval or a triangle along the vertices of its spokes. A triangle has two, and is zipped up between them.
void append_layers(SimplexMesh& mesh, const Cell& cell, const std::set<int>& on_wall, double thickness,
                   std::map<Edge, Spoke>& spokes) {
  std::vector<std::vector<std::pair<int, Barycentric>>> sides;
  std::vector<const Spoke*> own;
  for (int from = 0; from <= mesh.dimension; ++from)
    for (int to = 0; to <= mesh.dimension; ++to) {
      const Edge edge{cell.vertices.at(from), cell.vertices.at(to)};
      if (!on_wall.contains(edge.first) || on_wall.contains(edge.second)) continue;
      const auto place = [&](double share) -> Barycentric {
        return (1 - share) * Barycentric::Unit(from) + share * Barycentric::Unit(to);
      };
      const auto [entry, fresh] = spokes.try_emplace(edge, Spoke{{edge.first, 0}, {edge.second, 1}});
      for (double share = 1; fresh && share * length_of(mesh, edge) > thickness;) {
        entry->second.emplace(entry->second.begin() + 1, mesh.vertices.size(), share *= wall_grading);
        mesh.vertices.push_back(mesh.position(cell, place(share)));
      }
      own.push_back(&entry->second);
      sides.emplace_back();
      for (const auto& [vertex, share] : entry->second) sides.back().emplace_back(vertex, place(share));
    }
  if (sides.empty()) return mesh.cells.push_back(cell);
  const std::size_t last = sides.size() - 1;
  const auto next_share = [&](std::size_t side, std::size_t at) {
    return at + 1 < own[side]->size() ? (*own[side])[at + 1].second : 2;
  };
  for (std::array<std::size_t, 2> at = {}; std::min(next_share(0, at[0]), next_share(last, at[last])) < 2;) {
    // Two spokes from one vertex must both leave it first.
    const bool leaving = last > 0 && own[0]->front() == own[last]->front() && at[0] + at[last] == 1;
    const std::size_t side = (leaving ? at[0] == 0 : next_share(0, at[0]) <= next_share(last, at[last])) ? 0 : last;
    const auto &across = sides[last - side][at[last - side]], &from = sides[side][at[side]],
               &to = sides[side][++at[side]];
    if (last > 0 && (across.first == from.first || across.first == to.first)) continue;
    Eigen::Matrix4d corners;
    corners << from.second, to.second, across.second, Barycentric::Zero();
    mesh.cells.push_back(sub_cell(mesh, cell, {from.first, to.first, across.first}, corners));
  }
}

void lay_layers(SimplexMesh& mesh, const std::set<int>& on_wall, double thickness) {
  std::map<Edge, Spoke> spokes;
  for (const Cell& cell : std::exchange(mesh.cells, {})) append_layers(mesh, cell, on_wall, thickness, spokes);
  for (PeriodicPair& pair : mesh.periodic)
    for (const auto& [edge, spoke] : spokes) {
      if (!pair.twins.contains(edge.first) || !pair.twins.contains(edge.second)) continue;
      const auto twin = spokes.find({pair.twins.at(edge.first), pair.twins.at(edge.second)});
      for (std::size_t n = 0; twin != spokes.end() && n < spoke.size(); ++n)
        pair.twins[spoke[n].first] = twin->second.at(n).first;
    }
}

void lay_one_layer(SimplexMesh& mesh, const std::set<int>& on_wall, double thickness) {
  const std::vector<Edge> spokes = edges_where(mesh, [&](int a, int b) {
    return on_wall.contains(a) && !on_wall.contains(b) && length_of(mesh, {a, b}) > 2 * thickness;
  });
  double length = 0;
  for (const Edge& spoke : spokes) length += length_of(mesh, spoke) / static_cast<double>(spokes.size());
  split_edges(mesh, spokes, std::clamp(thickness / length, 0.01, wall_grading));
}

/// The angle inside a two-dimensional mesh at each vertex.
std::vector<double> inner_angles(const SimplexMesh& mesh) {
  std::vector<double> angles(mesh.vertices.size());
  for (const Cell& cell : mesh.cells)
    for (int k = 0; k < 3; ++k) {
      const Matrix3 jacobian = mesh.jacobian(cell, Barycentric::Unit(k));
      const auto towards = [&](int step) -> Vector3 {
        return (jacobian * (Barycentric::Unit((k + step) % 3) - Barycentric::Unit(k)).tail<3>()).normalized();
      };
      angles[cell.vertices[k]] += std::acos(std::clamp(towards(1).dot(towards(2)), -1.0, 1.0));
    }
  return angles;
}

}  // namespace

void grade_walls(SimplexMesh& mesh, double thickness, std::size_t cell_limit) {
  std::set<int> on_wall;
  std::set<Edge> along_wall;
  for (const Facet& facet : mesh.boundary()) {
    if (mesh.is_periodic(facet.tag)) continue;
    const std::array<int, 3> vertices = mesh.facet_vertices(mesh.cells[facet.cell], facet.opposite);
    on_wall.insert(vertices.begin(), vertices.end());
    along_wall.insert({{vertices[0], vertices[1]}, {vertices[0], vertices[2]}, {vertices[1], vertices[2]}});
  }
  for (const PeriodicPair& pair : mesh.periodic)
    for (const auto& [vertex, twin] : pair.twins)
      if (on_wall.contains(vertex) || on_wall.contains(twin)) on_wall.insert({vertex, twin});
  SimplexMesh layered = mesh;
  separate(layered, on_wall, along_wall, 2 * thickness);
  (mesh.dimension == 3 ? lay_one_layer : lay_layers)(layered, on_wall, thickness);
  if (layered.cells.size() <= cell_limit) mesh = std::move(layered);
}

// In a wedge of angle ω the gradient goes as r^(λ−1), with λ = π/ω, or half that between unlike conditions.
// The energy within r is then r^(2λ).
void grade_corners(SimplexMesh& mesh, double tolerance, const std::function<bool(int, int)>& unlike) {
  constexpr double missed_without_grading = 0.02, nearly_smooth = 0.85;
  if (mesh.dimension != 2) return;
  std::map<int, std::vector<int>> tags_at;
  for (const Facet& facet : mesh.boundary())
    for (const int step : {1, 2})
      if (!mesh.is_periodic(facet.tag))
        tags_at[mesh.cells[facet.cell].vertices.at((facet.opposite + step) % 3)].push_back(facet.tag);
  const std::vector<double> angles = inner_angles(mesh);
  std::set<int> corners;
  std::map<int, double> levels;
  for (const auto& [vertex, tags] : tags_at) {
    const double exponent = pi / angles[vertex] / (unlike(tags.front(), tags.back()) ? 2 : 1);
    if (exponent > nearly_smooth) continue;
    corners.insert(vertex);
    levels[vertex] =
        std::min(20.0, std::log(tolerance / missed_without_grading) / (2 * exponent * std::log(corner_grading)));
  }
  separate(mesh, corners, {}, 0);
  for (int level = 0;; ++level) {
    const std::vector<Edge> edges =
        edges_where(mesh, [&](int from, int) { return corners.contains(from) && level < levels.at(from); });
    if (edges.empty()) return;
    split_edges(mesh, edges, corner_grading);
  }
}

}  // namespace viscoheat::fem
