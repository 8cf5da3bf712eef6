#include "meshing/grading.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/constants.hpp"
#include "core/lists.hpp"
#include "meshing/edge_splitter.hpp"
#include "meshing/slicing.hpp"
#include "meshing/wall_distance.hpp"

namespace viscoheat::fem {
namespace {

/// The share of an edge that goes to its end at a wall or corner.
constexpr double wall_grading = 0.25, corner_grading = 0.35;

/// The walls that get layers.
struct Lining {
  Lining(const SimplexMesh& mesh, const LayerThickness& thickness_of) {
    for (const Facet& facet : mesh.boundary()) {
      const double wanted = mesh.is_periodic(facet.tag) || facet.tag == on_axis ? INFINITY : thickness_of(mesh, facet);
      if (!std::isfinite(wanted)) continue;
      const Cell& cell = mesh.cells[facet.cell];
      const std::array<int, 3> corners = mesh.facet_vertices(cell, facet.opposite);
      for (const int vertex : corners) lower(thickness, vertex, wanted);
      along.insert({{corners[0], corners[1]}, {corners[0], corners[2]}, {corners[1], corners[2]}});
      lower(depth, cell.vertices.at(facet.opposite), mesh.height_over(facet));
      lower(regions, cell.region, wanted);
      facets.emplace_back(facet.tag, WallTriangle{corners, wanted});
    }
    thickness.erase(-1);
    share_with_twins(mesh, thickness);
    for (const auto& entry : thickness) vertices.insert(entry.first);
    for (const Cell& cell : mesh.cells)
      for (const Edge& edge : edges_of(mesh, cell))
        for (const Edge& spoke : {edge, Edge(edge.second, edge.first)})
          if (regions.contains(cell.region) && vertices.contains(spoke.first) && !vertices.contains(spoke.second)) {
            spokes[spoke] = std::max(thickness.at(spoke.first), regions.at(cell.region));
            lower(depth, spoke.second, length_of(mesh, spoke));
          }
    share_with_twins(mesh, depth);
  }

  /// How many times the wanted thickness a cell on this edge is, if the edge leads away from a wall.
  double excess(const Edge& spoke) const {
    return spokes.contains(spoke) ? depth.at(spoke.second) / spokes.at(spoke) : 0;
  }

  static void lower(std::map<int, double>& values, int vertex, double value) {
    double& known = values.try_emplace(vertex, value).first->second;
    known = std::min(known, value);
  }
  static void share_with_twins(const SimplexMesh& mesh, std::map<int, double>& values) {
    for (const PeriodicPair& pair : mesh.periodic)
      for (const auto& [vertex, twin] : pair.twins) {
        if (values.contains(vertex)) lower(values, twin, values.at(vertex));
        if (values.contains(twin)) lower(values, vertex, values.at(twin));
      }
  }

  std::vector<std::pair<int, WallTriangle>> facets;  // each with its tag and its thickness
  std::set<int> vertices;
  std::set<Edge> along;
  std::map<int, double> regions;    // those with such walls, each with the least thickness in it
  std::map<Edge, double> spokes;    // the edges that lead away from a wall, each with its thickness
  std::map<int, double> thickness;  // wanted at each vertex of a wall
  std::map<int, double> depth;      // the distance from the wall, of the vertices next to it
};

/// The vertices along an edge from a wall inwards, its ends included, each with its share of the way.
using Spoke = std::vector<std::pair<int, double>>;

/// Cuts an interval or a triangle along the vertices of its spokes. A triangle has two, and is zipped up between them.
void append_layers(SimplexMesh& mesh, const Cell& cell, const Lining& lining, std::map<Edge, Spoke>& spokes) {
  std::vector<std::vector<std::pair<int, Barycentric>>> sides;
  std::vector<const Spoke*> own;
  for (int from = 0; from <= mesh.dimension; ++from)
    for (int to = 0; to <= mesh.dimension; ++to) {
      const Edge edge{cell.vertices.at(from), cell.vertices.at(to)};
      if (!lining.vertices.contains(edge.first) || lining.vertices.contains(edge.second)) continue;
      const auto place = [&](double share) -> Barycentric {
        return (1 - share) * Barycentric::Unit(from) + share * Barycentric::Unit(to);
      };
      const auto [entry, fresh] = spokes.try_emplace(edge, Spoke{{edge.first, 0}, {edge.second, 1}});
      for (double share = 1; fresh && share * lining.excess(edge) > 1;) {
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
    Eigen::Matrix4d corners = Eigen::Matrix4d::Zero();
    corners.col(0) = from.second;
    corners.col(1) = to.second;
    corners.col(2) = across.second;
    mesh.cells.push_back(sub_cell(mesh, cell, {from.first, to.first, across.first}, corners));
  }
}

void lay_layers(SimplexMesh& mesh, const Lining& lining) {
  std::map<Edge, Spoke> spokes;
  for (const Cell& cell : std::exchange(mesh.cells, {})) append_layers(mesh, cell, lining, spokes);
  for (PeriodicPair& pair : mesh.periodic)
    for (const auto& [edge, spoke] : spokes) {
      if (!pair.twins.contains(edge.first) || !pair.twins.contains(edge.second)) continue;
      const auto twin = spokes.find({pair.twins.at(edge.first), pair.twins.at(edge.second)});
      for (std::size_t n = 0; twin != spokes.end() && n < spoke.size(); ++n)
        pair.twins[spoke[n].first] = twin->second.at(n).first;
    }
}

/// A solid is sliced at even distances from its walls, so that the layers on a flat wall are flat.
void lay_solid_layers(SimplexMesh& mesh, const Lining& lining, std::size_t cell_limit) {
  std::map<int, double> thinnest;  // by tag
  for (const auto& [tag, triangle] : lining.facets) Lining::lower(thinnest, tag, triangle.unit);
  std::vector<WallTriangle> triangles;
  for (const auto& [tag, triangle] : lining.facets) triangles.push_back({triangle.vertices, thinnest.at(tag)});
  const std::vector<double> heights = wall_distances(mesh, triangles);
  std::vector<double> depths, levels;
  std::vector<Edge> spokes;
  for (const auto& entry : lining.spokes) {
    spokes.push_back(entry.first);
    depths.push_back(heights[entry.first.second]);
  }
  if (depths.empty()) return;
  std::sort(depths.begin(), depths.end());
  const double depth = depths[depths.size() * 3 / 4];
  for (double level = 1; level < (levels.empty() ? depth / 2 : depth); level /= wall_grading) levels.push_back(level);
  // Where there is no room for all the layers, every second one may do.
  for (; !levels.empty(); levels = spread_items(levels, levels.size() / 2))
    if (slice(mesh, heights, levels, cell_limit)) return;
  if (!mesh.periodic.empty() && depth > 2) split_edges(mesh, spokes, std::clamp(1 / depth, 0.01, wall_grading));
}

/// A vertex as one of the regions around it sees it.
using Wedge = std::pair<int, int>;

/// The angle of each wedge of a two-dimensional mesh.
std::map<Wedge, double> inner_angles(const SimplexMesh& mesh) {
  std::map<Wedge, double> angles;
  for (const Cell& cell : mesh.cells)
    for (int k = 0; k < 3; ++k) {
      const Matrix3 jacobian = mesh.jacobian(cell, Barycentric::Unit(k));
      const auto towards = [&](int step) -> Vector3 {
        return (jacobian * (Barycentric::Unit((k + step) % 3) - Barycentric::Unit(k)).tail<3>()).normalized();
      };
      angles[{cell.vertices[k], cell.region}] += std::acos(std::clamp(towards(1).dot(towards(2)), -1.0, 1.0));
    }
  return angles;
}

}  // namespace

void grade_walls(SimplexMesh& mesh, double thickness, std::size_t cell_limit) {
  grade_walls(
      mesh, [thickness](const SimplexMesh&, const Facet&) { return thickness; }, cell_limit);
}

void grade_walls(SimplexMesh& mesh, const LayerThickness& thickness, std::size_t cell_limit) {
  // No cell may reach from wall to wall, if there is room for layers in it.
  const Lining first(mesh, thickness);
  std::set<Edge> crossings;
  for (int index = 0; index < static_cast<int>(mesh.cells.size()); ++index) {
    double width = INFINITY;
    for (int k = 0; k <= mesh.dimension; ++k) width = std::min(width, mesh.height_over({index, k, interior}));
    for (const Edge& edge : edges_of(mesh, mesh.cells[index]))
      if (first.regions.contains(mesh.cells[index].region) && first.vertices.contains(edge.first) &&
          first.vertices.contains(edge.second) && (mesh.dimension == 1 || !first.along.contains(edge)) &&
          width > std::max(first.regions.at(mesh.cells[index].region),
                           std::min(first.thickness.at(edge.first), first.thickness.at(edge.second))))
        crossings.insert(edge);
  }
  SimplexMesh layered = mesh;
  split_edges(layered, {crossings.begin(), crossings.end()}, 0.5);
  const Lining lining(layered, thickness);
  if (mesh.dimension == 3)
    lay_solid_layers(layered, lining, cell_limit);
  else
    lay_layers(layered, lining);
  if (layered.cells.size() <= cell_limit) mesh = std::move(layered);
}

// In a wedge of angle ω the gradient goes as r^(λ−1), with λ = π/ω, or half that between unlike conditions.
// The energy within r is then r^(2λ).
void grade_corners(SimplexMesh& mesh, double tolerance, const std::function<bool(int, int)>& unlike) {
  constexpr double missed_without_grading = 0.02, nearly_smooth = 0.85;
  if (mesh.dimension != 2) return;
  std::map<Wedge, std::vector<int>> tags_at;
  for (const Facet& facet : mesh.boundary())
    for (const int step : {1, 2})
      if (const Cell& cell = mesh.cells[facet.cell]; !mesh.is_periodic(facet.tag))
        tags_at[{cell.vertices.at((facet.opposite + step) % 3), cell.region}].push_back(facet.tag);
  const std::map<Wedge, double> angles = inner_angles(mesh);
  std::map<int, double> levels;  // by corner
  for (const auto& [wedge, tags] : tags_at) {
    const double exponent = pi / angles.at(wedge) / (unlike(tags.front(), tags.back()) ? 2 : 1);
    if (exponent > nearly_smooth) continue;
    const double needed = std::log(tolerance / missed_without_grading) / (2 * exponent * std::log(corner_grading));
    levels[wedge.first] = std::max(levels[wedge.first], std::min(20.0, needed));
  }
  split_edges(mesh, edges_where(mesh, [&](int a, int b) { return a < b && levels.contains(a) && levels.contains(b); }),
              0.5);
  for (int level = 0;; ++level) {
    const std::vector<Edge> edges =
        edges_where(mesh, [&](int from, int) { return levels.contains(from) && level < levels.at(from); });
    if (edges.empty()) return;
    split_edges(mesh, edges, corner_grading);
  }
}

}  // namespace viscoheat::fem
