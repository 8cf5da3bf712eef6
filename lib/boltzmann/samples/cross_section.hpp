// The cross-section of a round wire or of a rectangular bar, and its meshes.
#pragma once

#include <optional>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat {

struct CrossSection {
  double width;                     // or the diameter, m
  std::optional<double> thickness;  // none if it is round
  /// The shares that a bar's edges and its faces reflect as mirrors.
  std::array<double, 2> specularities = {0, 0};

  /// The part of its friction that such a wall keeps.
  double roughness(int axis) const { return (1 - specularities.at(axis)) / (1 + specularities.at(axis)); }
  double least_size() const { return std::min(width, thickness.value_or(width)); }
  /// Triangles that get thinner towards the walls, down to about `layers` along the two axes. Their number goes as
  /// the square of `fineness`, which is 2 or more. A circle becomes the polygon of the same area.
  /// A bar's walls have the tags 0 to 3: the lower and the upper one along each axis in turn.
  fem::SimplexMesh mesh(const Eigen::Vector2d& layers, int fineness) const;
};

}  // namespace viscoheat
