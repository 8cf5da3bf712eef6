#include "meshing/wall_distance.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace viscoheat::fem {
namespace {

double distance_from(const SimplexMesh& mesh, const WallTriangle& triangle, const Vector3& point) {
  const auto corner = [&](int k) -> const Vector3& { return mesh.vertices[triangle.vertices.at(k % 3)]; };
  const Vector3 normal = Vector3(corner(1) - corner(0)).cross(Vector3(corner(2) - corner(0)));
  double to_sides = INFINITY;
  bool above = true;
  for (int k = 0; k < 3; ++k) {
    const Vector3 side = corner(k + 1) - corner(k), offset = point - corner(k);
    above = above && side.cross(offset).dot(normal) >= 0;
    to_sides =
        std::min(to_sides, Vector3(offset - std::clamp(offset.dot(side) / side.dot(side), 0.0, 1.0) * side).norm());
  }
  return (above ? std::abs(normal.dot(point) - normal.dot(corner(0))) / normal.norm() : to_sides) / triangle.unit;
}

}  // namespace

// Each vertex tries the triangles around the one that is nearest to a neighbour, until none finds a nearer one.
std::vector<double> wall_distances(const SimplexMesh& mesh, const std::vector<WallTriangle>& triangles) {
  std::vector<double> distances(mesh.vertices.size(), INFINITY);
  std::vector<int> nearest(mesh.vertices.size(), -1);
  std::vector<std::vector<int>> around(mesh.vertices.size());
  for (int triangle = 0; triangle < static_cast<int>(triangles.size()); ++triangle)
    for (const int vertex : triangles[triangle].vertices) {
      around[vertex].push_back(triangle);
      distances[vertex] = 0;
      nearest[vertex] = triangle;
    }
  std::set<std::pair<int, int>> tried;  // a vertex, with the triangles around a vertex of a wall
  const auto try_around = [&](int vertex, int wall_vertex) {
    if (distances[vertex] == 0 || !tried.emplace(vertex, wall_vertex).second) return false;
    for (const int triangle : around[wall_vertex])
      if (const double distance = distance_from(mesh, triangles[triangle], mesh.vertices[vertex]);
          distance < distances[vertex]) {
        distances[vertex] = distance;
        nearest[vertex] = triangle;
      }
    return true;
  };
  for (bool changed = true; std::exchange(changed, false);)
    for (const Cell& cell : mesh.cells)
      for (const int neighbour : cell.vertices)
        for (const int vertex : cell.vertices)
          for (int k = 0; k < 3 && nearest[neighbour] >= 0; ++k)
            changed = try_around(vertex, triangles[nearest[neighbour]].vertices.at(k)) || changed;
  return distances;
}

}  // namespace viscoheat::fem
