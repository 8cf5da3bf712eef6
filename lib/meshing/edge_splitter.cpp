#include "meshing/edge_splitter.hpp"

#include <algorithm>
#include <set>

namespace viscoheat::fem {
namespace {

Edge sorted_edge(int a, int b) { return std::minmax(a, b); }

int local_index(const Cell& cell, int dimension, int vertex) {
  return static_cast<int>(std::find(cell.vertices.begin(), cell.vertices.begin() + dimension + 1, vertex) -
                          cell.vertices.begin());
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

  /// Returns the new vertex, or −1 if there is no such edge.
  int split_with_twins(const Edge& edge, double share) {
    if (const auto known = middles_.find(sorted_edge(edge.first, edge.second)); known != middles_.end())
      return known->second;
    const std::vector<int> cells = cells_on(edge);
    if (cells.empty()) return -1;
    const int middle = middles_[sorted_edge(edge.first, edge.second)] = static_cast<int>(mesh_.vertices.size());
    mesh_.vertices.emplace_back();
    around_.emplace_back();
    for (const int cell : cells) split_cell(cell, edge, share, middle);
    for (std::size_t pair = 0; pair < back_.size(); ++pair)
      for (std::map<int, int>* twins : {&mesh_.periodic[pair].twins, &back_[pair]})
        if (twins->contains(edge.first) && twins->contains(edge.second))
          if (const int twin = split_with_twins({twins->at(edge.first), twins->at(edge.second)}, share); twin >= 0)
            (*twins)[middle] = twin;
    return middle;
  }

 private:
  void split_cell(int index, const Edge& edge, double share, int middle) {
    const Cell parent = mesh_.cells[index];
    const int first = local_index(parent, mesh_.dimension, edge.first),
              second = local_index(parent, mesh_.dimension, edge.second);
    const Barycentric cut = (1 - share) * Barycentric::Unit(first) + share * Barycentric::Unit(second);
    mesh_.vertices[middle] = mesh_.position(parent, cut);
    const auto child = [&](int moved) {
      std::array<int, 4> vertices = parent.vertices;
      vertices.at(moved) = middle;
      Eigen::Matrix4d corners = Eigen::Matrix4d::Identity();
      corners.col(moved) = cut;
      return sub_cell(mesh_, parent, vertices, corners);
    };
    mesh_.cells[index] = child(second);
    mesh_.cells.push_back(child(first));
    std::erase(around_[edge.second], index);
    around_[middle].push_back(index);
    for (int k = 0; k <= mesh_.dimension; ++k)
      around_[mesh_.cells.back().vertices[k]].push_back(static_cast<int>(mesh_.cells.size()) - 1);
  }

  SimplexMesh& mesh_;
  std::vector<std::vector<int>> around_;  // the cells at each vertex
  std::vector<std::map<int, int>> back_;  // the inverse of each periodic pair's twins
  std::map<Edge, int> middles_;
};

Edge longest_of(const SimplexMesh& mesh, const std::vector<Edge>& edges) {
  return *std::max_element(edges.begin(), edges.end(),
                           [&](const Edge& a, const Edge& b) { return length_of(mesh, a) < length_of(mesh, b); });
}

bool is_stretched(const SimplexMesh& mesh, int cell) {
  const double longest = length_of(mesh, longest_of(mesh, edges_of(mesh, mesh.cells[cell])));
  for (int k = 0; k <= mesh.dimension; ++k)
    if (longest > 6 * mesh.height_over({cell, k, interior})) return true;
  return false;
}

std::vector<Edge> roughest(const SimplexMesh& mesh, int cell, const Roughness& roughness) {
  const std::array<int, 4>& vertices = mesh.cells[cell].vertices;
  std::vector<std::pair<double, Edge>> rated;
  for (int a = 0; a <= mesh.dimension; ++a)
    for (int b = 0; b < a; ++b) rated.emplace_back(roughness(cell, a, b), sorted_edge(vertices.at(a), vertices.at(b)));
  const double worst = std::max_element(rated.begin(), rated.end())->first;
  std::vector<Edge> edges;
  for (const auto& [value, edge] : rated)
    if (value >= 0.25 * worst) edges.push_back(edge);
  return edges;
}

/// What must be halved with an edge so that a cell keeps its shape: its longest edge, and any that runs beside the
/// first. The short edge of a stretched cell can be halved alone.
std::vector<Edge> followers(const SimplexMesh& mesh, int cell, Edge edge) {
  const auto span = [&](const Edge& of) -> Vector3 { return mesh.vertices[of.second] - mesh.vertices[of.first]; };
  const std::vector<Edge> own = edges_of(mesh, mesh.cells[cell]);
  std::vector<Edge> edges = {longest_of(mesh, own)};
  if (length_of(mesh, edge) < 0.2 * length_of(mesh, edges.front())) return {};
  for (const Edge& other : own)
    if (std::abs(span(other).normalized().dot(span(edge).normalized())) > 0.98 &&
        length_of(mesh, other) > 0.9 * length_of(mesh, edge))
      edges.push_back(other);
  return edges;
}

}  // namespace

double length_of(const SimplexMesh& mesh, const Edge& edge) {
  return (mesh.vertices[edge.first] - mesh.vertices[edge.second]).norm();
}

std::vector<Edge> edges_of(const SimplexMesh& mesh, const Cell& cell) {
  std::vector<Edge> edges;
  for (int a = 0; a <= mesh.dimension; ++a)
    for (int b = 0; b < a; ++b) edges.push_back(sorted_edge(cell.vertices[a], cell.vertices[b]));
  return edges;
}

std::vector<Edge> edges_where(const SimplexMesh& mesh, const std::function<bool(int, int)>& keep) {
  std::set<Edge> edges;
  for (const Cell& cell : mesh.cells)
    for (const Edge& edge : edges_of(mesh, cell))
      for (const Edge& directed : {edge, Edge(edge.second, edge.first)})
        if (keep(directed.first, directed.second)) edges.insert(directed);
  return {edges.begin(), edges.end()};
}

Cell sub_cell(const SimplexMesh& mesh, const Cell& parent, const std::array<int, 4>& vertices,
              const Eigen::Matrix4d& corners) {
  Cell cell{.vertices = vertices, .region = parent.region};
  for (int k = 0; k <= mesh.dimension; ++k)
    for (int side = 0; side <= mesh.dimension; ++side)
      if (corners.row(side).head(mesh.dimension + 1).sum() == corners(side, k)) cell.tags.at(k) = parent.tags.at(side);
  cell.curve.resize(3, parent.curve.cols());
  for (int node = 0; node < cell.curve.cols(); ++node)
    cell.curve.col(node) = mesh.position(parent, corners * mesh.geometry.point(node));
  return cell;
}

void split_edges(SimplexMesh& mesh, std::vector<Edge> edges, double share) {
  std::stable_sort(edges.begin(), edges.end(),
                   [&](const Edge& a, const Edge& b) { return length_of(mesh, a) > length_of(mesh, b); });
  EdgeSplitter splitter(mesh);
  for (const Edge& edge : edges) splitter.split_with_twins(edge, share);
}

void refine_cells(SimplexMesh& mesh, const std::vector<int>& cells, const Roughness& roughness, bool isotropic) {
  std::set<Edge> marked, across;
  std::vector<Edge> edges;
  const auto mark = [&](const Edge& edge) {
    if (marked.insert(edge).second) edges.push_back(edge);
  };
  for (const int cell : cells) {
    const std::vector<Edge> own = edges_of(mesh, mesh.cells[cell]);
    const std::vector<Edge> chosen =
        roughness && (!isotropic || is_stretched(mesh, cell)) ? roughest(mesh, cell, roughness) : own;
    const double longest = length_of(mesh, longest_of(mesh, own));
    const bool lengthwise = std::all_of(own.begin(), own.end(), [&](const Edge& edge) {
      return length_of(mesh, edge) < 0.9 * longest || std::count(chosen.begin(), chosen.end(), edge) > 0;
    });
    for (const Edge& edge : chosen) lengthwise ? mark(edge) : void(across.insert(edge));
  }
  const EdgeSplitter splitter(mesh);
  for (std::size_t next = 0; next < edges.size();) {  // the list grows as it is worked through
    const Edge edge = edges[next++];
    for (const int cell : splitter.cells_on(edge))
      for (const Edge& follower : followers(mesh, cell, edge)) mark(follower);
  }
  edges.insert(edges.end(), across.begin(), across.end());
  split_edges(mesh, edges, 0.5);
}

}  // namespace viscoheat::fem
