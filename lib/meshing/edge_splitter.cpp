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
  Cell cell{vertices};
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

void refine_cells(SimplexMesh& mesh, const std::vector<int>& cells) {
  const EdgeSplitter splitter(mesh);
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
      mark(*std::max_element(own.begin(), own.end(),
                             [&](const Edge& a, const Edge& b) { return length_of(mesh, a) < length_of(mesh, b); }));
    }
  split_edges(mesh, edges, 0.5);
}

}  // namespace viscoheat::fem
