#include "boltzmann/device/wall_planes.hpp"

namespace viscoheat {
namespace {

Vector3 normal_of(const Triangles::Edge& edge) { return Vector3(edge.nx, edge.ny, 0) / edge.length(); }

}  // namespace

Mirrors mirrors_at_walls(const PhononGas& gas, const Triangles& triangles) {
  Mirrors mirrors;
  for (const Triangles::Wall& wall : triangles.walls) {
    const Vector3 normal = normal_of(triangles.edge_of(wall));
    if (wall.kind != Triangles::Wall::mirror || images_in(mirrors, normal) != nullptr) continue;
    if (const std::vector<int>* images = images_in(gas.mirrors, normal)) mirrors.emplace_back(normal, *images);
  }
  return mirrors;
}

std::vector<Vector3> grazed_normals(const PhononGas& gas, const Triangles& triangles, const Enclosure& enclosure) {
  std::vector<Vector3> candidates, normals;
  for (const Triangles::Wall& wall : triangles.walls)
    if (wall.kind == Triangles::Wall::diffuse) candidates.push_back(normal_of(triangles.edge_of(wall)));
  for (const Eigen::Vector2d& lane : enclosure.lanes) candidates.push_back(Vector3(lane.x(), lane.y(), 0).normalized());
  const Mirrors at_walls = mirrors_at_walls(gas, triangles);
  while (!candidates.empty()) {
    const Vector3 normal = candidates.back();
    candidates.pop_back();
    const auto same = [&](const Vector3& known) { return std::abs(known.dot(normal)) > 1 - 1e-8; };
    const auto mirror =
        std::find_if(gas.mirrors.begin(), gas.mirrors.end(), [&](const auto& own) { return same(own.first); });
    if (mirror == gas.mirrors.end() || std::any_of(normals.begin(), normals.end(), same)) continue;
    normals.push_back(mirror->first);
    for (const auto& wall : at_walls) candidates.emplace_back(normal - 2 * normal.dot(wall.first) * wall.first);
  }
  return normals;
}

bool casts_endless_shadows(const Triangles& triangles) {
  return std::any_of(triangles.walls.begin(), triangles.walls.end(), [&](const Triangles::Wall& wall) {
    const auto blocks = [&](const Eigen::Vector2d& period) {
      return std::abs(normal_of(triangles.edge_of(wall)).head<2>().dot(period)) > 1e-6 * period.norm();
    };
    return wall.kind != Triangles::Wall::periodic &&
           std::any_of(triangles.periods.begin(), triangles.periods.end(), blocks);
  });
}

}  // namespace viscoheat
