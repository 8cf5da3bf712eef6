#include "fem/refine.hpp"

#include <algorithm>
#include <set>

#include "core/constants.hpp"

namespace viscoheat::fem {
namespace {

using Edge = std::pair<int, int>;

/// The share of an edge that goes to its end at a wall or corner.
constexpr double wall_grading = 0.25, corner_grading = 0.35;

Edge sorted_edge(int a, int b) { return std::minmax(a, b); }

double length_of(const SimplexMesh& mesh, const Edge& edge) { return (mesh.vertices[edge.first] - mesh.vertices[edge.second]).norm(); }

std::vector<Edge> edges_of(const SimplexMesh& mesh, const Cell& cell) {
  std::vector<Edge> edges;
  for (int a = 0; a <= mesh.dimension; ++a)
    for (int b = 0; b < a; ++b) edges.push_back(sorted_edge(cell.vertices[a], cell.vertices[b]));
  return edges;
}

int local_index(const Cell& cell, int dimension, int vertex) {
  return static_cast<int>(std::find(cell.vertices.begin(), cell.vertices.begin() + dimension + 1, vertex) - cell.vertices.begin());
}

class EdgeSplitter {
 public:
  explicit EdgeSplitter(SimplexMesh& mesh) : mesh_(mesh), around_(mesh.vertices.size()), back_(mesh.periodic.size()) {
    for (int cell = 0; cell < static_cast<int>(mesh.cells.size()); ++cell)
      for (int k = 0; k <= mesh.dimension; ++k) around_[mesh.cells[cell].vertices[k]].push_back(cell);
    for (std::size_t pair = 0; pair < back_.size(); ++pair)
      for (const auto& [vertex, twin] : mesh.periodic[pair].twins) back_[pair][twin] = vertex;
  }

  std::vector<int> cells_on(const Edge& edge) const {
    std::vector<int> cells;
    for (const int cell : around_[edge.first])
      if (local_index(mesh_.cells[cell], mesh_.dimension, edge.second) <= mesh_.dimension) cells.push_back(cell);
    return cells;
  }

  /// Splits each edge at `share` of the way from its first vertex, longest first, each with its periodic twins.
  void split_all(std::vector<Edge> edges, double share) {
    std::stable_sort(edges.begin(), edges.end(), [&](const Edge& a, const Edge& b) { return length_of(mesh_, a) > length_of(mesh_, b); });
    for (const Edge& edge : edges) split_with_twins(edge, share);
  }

 private:
  /// Returns the new vertex, or −1 if there is no such edge.
  int split_with_twins(const Edge& edge, double share) {
    if (const auto known = middles_.find(sorted_edge(edge.first, edge.second)); known != middles_.end()) return known->second;
    const std::vector<int> cells = cells_on(edge);
    if (cells.empty()) return -1;
    const int middle = middles_[sorted_edge(edge.first, edge.second)] = static_cast<int>(mesh_.vertices.size());
    mesh_.vertices.emplace_back();
    around_.emplace_back();
    for (const int cell : cells) split_cell(cell, edge, share, middle);
    for (std::size_t pair = 0; pair < back_.size(); ++pair)
      for (std::map<int, int>* twins : {&mesh_.periodic[pair].twins, &back_[pair]})
        if (twins->contains(edge.first) && twins->contains(edge.second))
          if (const int twin = split_with_twins({twins->at(edge.first), twins->at(edge.second)}, share); twin >= 0) (*twins)[middle] = twin;
    return middle;
  }

  void split_cell(int index, const Edge& edge, double share, int middle) {
    const Cell parent = mesh_.cells[index];
    const int first = local_index(parent, mesh_.dimension, edge.first), second = local_index(parent, mesh_.dimension, edge.second);
    const Barycentric cut = (1 - share) * Barycentric::Unit(first) + share * Barycentric::Unit(second);
    mesh_.vertices[middle] = mesh_.position(parent, cut);
    const auto child = [&](int kept, int moved) {
      Cell cell = parent;
      cell.vertices.at(moved) = middle;
      cell.tags.at(kept) = interior;
      for (int node = 0; node < cell.curve.cols(); ++node) {
        const Barycentric point = mesh_.geometry.point(node);
        cell.curve.col(node) = mesh_.position(parent, point + point[moved] * (cut - Barycentric::Unit(moved)));
      }
      return cell;
    };
    mesh_.cells[index] = child(first, second);
    mesh_.cells.push_back(child(second, first));
    std::erase(around_[edge.second], index);
    around_[middle].push_back(index);
    for (int k = 0; k <= mesh_.dimension; ++k) around_[mesh_.cells.back().vertices[k]].push_back(static_cast<int>(mesh_.cells.size()) - 1);
  }

  SimplexMesh& mesh_;
  std::vector<std::vector<int>> around_;  // the cells at each vertex
  std::vector<std::map<int, int>> back_;  // the inverse of each periodic pair's twins
  std::map<Edge, int> middles_;
};

/// The edges that `keep(from, to)` accepts, in either direction.
template <typename Keep>
std::vector<Edge> edges_where(const SimplexMesh& mesh, const Keep& keep) {
  std::set<Edge> edges;
  for (const Cell& cell : mesh.cells)
    for (const Edge& edge : edges_of(mesh, cell))
      for (const Edge& directed : {edge, Edge(edge.second, edge.first)})
        if (keep(directed.first, directed.second)) edges.insert(directed);
  return {edges.begin(), edges.end()};
}

/// Halves the edges that join two marked vertices, but for those that `exempt` has.
void separate(SimplexMesh& mesh, const std::set<int>& marked, const std::set<Edge>& exempt, double longer_than) {
  EdgeSplitter(mesh).split_all(edges_where(mesh, [&](int a, int b) {
    return a < b && marked.contains(a) && marked.contains(b) && !exempt.contains({a, b}) && length_of(mesh, {a, b}) > longer_than;
  }), 0.5);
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

void refine_cells(SimplexMesh& mesh, const std::vector<int>& cells) {
  EdgeSplitter splitter(mesh);
  std::set<Edge> marked;
  std::vector<Edge> edges;
  const auto mark = [&](const Edge& edge) {
    if (marked.insert(edge).second) edges.push_back(edge);
  };
  for (const int cell : cells)
    for (const Edge& edge : edges_of(mesh, mesh.cells[cell])) mark(edge);
  for (std::size_t next = 0; next < edges.size();)
    for (const int cell : splitter.cells_on(edges[next++])) {
      const std::vector<Edge> own = edges_of(mesh, mesh.cells[cell]);
      mark(*std::max_element(own.begin(), own.end(), [&](const Edge& a, const Edge& b) { return length_of(mesh, a) < length_of(mesh, b); }));
    }
  splitter.split_all(edges, 0.5);
}

void grade_walls(SimplexMesh& mesh, double thickness, std::size_t cell_limit) {
  std::set<int> on_wall;
  std::set<Edge> along_wall;
  for (const Facet& facet : mesh.boundary()) {
    if (mesh.is_periodic(facet.tag)) continue;
    const std::array<int, 3> vertices = mesh.facet_vertices(mesh.cells[facet.cell], facet.opposite);
    on_wall.insert(vertices.begin(), vertices.end());
    along_wall.insert({{vertices[0], vertices[1]}, {vertices[0], vertices[2]}, {vertices[1], vertices[2]}});
  }
  for (bool first = true;; first = false) {
    SimplexMesh finer = mesh;
    if (first) separate(finer, on_wall, along_wall, 2 * thickness);
    EdgeSplitter(finer).split_all(edges_where(finer, [&](int a, int b) {
      return on_wall.contains(a) && !on_wall.contains(b) && length_of(finer, {a, b}) > thickness;
    }), wall_grading);
    if (finer.cells.size() == mesh.cells.size() || finer.cells.size() > cell_limit) return;
    mesh = std::move(finer);
  }
}

// In a wedge of angle ω the gradient goes as r^(λ−1), with λ = π/ω, or half that between unlike conditions.
// The energy within r is then r^(2λ).
void grade_corners(SimplexMesh& mesh, double tolerance, const std::function<bool(int, int)>& unlike) {
  constexpr double missed_without_grading = 0.02, nearly_smooth = 0.85;
  if (mesh.dimension != 2) return;
  std::map<int, std::vector<int>> tags_at;
  for (const Facet& facet : mesh.boundary())
    for (const int step : {1, 2})
      if (!mesh.is_periodic(facet.tag)) tags_at[mesh.cells[facet.cell].vertices.at((facet.opposite + step) % 3)].push_back(facet.tag);
  const std::vector<double> angles = inner_angles(mesh);
  std::set<int> corners;
  std::map<int, double> levels;
  for (const auto& [vertex, tags] : tags_at) {
    const double exponent = pi / angles[vertex] / (unlike(tags.front(), tags.back()) ? 2 : 1);
    if (exponent > nearly_smooth) continue;
    corners.insert(vertex);
    levels[vertex] = std::min(20.0, std::log(tolerance / missed_without_grading) / (2 * exponent * std::log(corner_grading)));
  }
  separate(mesh, corners, {}, 0);
  for (int level = 0;; ++level) {
    const std::vector<Edge> edges = edges_where(mesh, [&](int from, int) { return corners.contains(from) && level < levels.at(from); });
    if (edges.empty()) return;
    EdgeSplitter(mesh).split_all(edges, corner_grading);
  }
}

}  // namespace viscoheat::fem
