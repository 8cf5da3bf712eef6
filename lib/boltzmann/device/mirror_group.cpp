#include "boltzmann/device/mirror_group.hpp"

#include <numeric>

#include "core/error.hpp"

namespace viscoheat {

Mirrors mirrors_at_walls(const Mirrors& mirrors, const Simplices& simplices) {
  Mirrors at_walls;
  for (const Simplices::Wall& wall : simplices.walls) {
    const Vector3 normal = simplices.normal_of(wall).normalized();
    if (wall.kind != Simplices::Wall::mirror || images_in(at_walls, normal) != nullptr) continue;
    const std::vector<int>* images = images_in(mirrors, normal);
    if (images == nullptr)
      fail(
          "slip_length = \"inf\" makes a wall a mirror, but the wall with the normal ({:.3g}, {:.3g}{}) is no mirror "
          "plane of this crystal and mesh: turn the crystal, or leave the wall diffuse",
          normal.x(), normal.y(), simplices.dimension == 3 ? fmt::format(", {:.3g}", normal.z()) : "");
    at_walls.emplace_back(normal, *images);
  }
  return at_walls;
}

std::vector<MirrorImage> mirror_group(const Mirrors& mirrors, long pairs, int dimension) {
  std::vector<MirrorImage> group = {{std::vector<int>(pairs), Matrix3::Zero()}};
  std::iota(group[0].pairs.begin(), group[0].pairs.end(), 0);
  for (int axis = 0; axis < dimension; ++axis) group[0].turn(axis, axis) = 1;
  for (std::size_t n = 0; n < group.size(); ++n)
    for (const auto& [normal, images] : mirrors) {
      const Matrix3 turn = reflected(group[n].turn, normal);
      const auto same = [&](const MirrorImage& known) {
        return same_turn(known.turn, turn) || same_turn(known.turn, -turn);
      };
      if (std::ranges::any_of(group, same)) continue;
      MirrorImage next{group[n].pairs, turn};
      for (int& pair : next.pairs) pair = images.at(pair);
      group.push_back(std::move(next));
    }
  return group;
}

Matrix3 reflected(const Matrix3& turn, const Vector3& normal) {
  Matrix3 result = turn;
  for (int axis = 0; axis < 3; ++axis) result.col(axis) -= 2 * normal.dot(turn.col(axis)) * normal;
  return result;
}

bool same_turn(const Matrix3& first, const Matrix3& second) { return (first - second).norm() < 0.1; }

}  // namespace viscoheat
