// The cross-section of a round wire or of a rectangular bar, and its meshes.
#pragma once

#include <optional>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat {

struct CrossSection {
  double width;                     // or the diameter, m
  std::optional<double> thickness;  // none if it is round

  double least_size() const { return std::min(width, thickness.value_or(width)); }
  /// Triangles that get thinner towards the walls, down to about `layers` along the two axes. Their number goes as
  /// the square of `fineness`, which is 2 or more. A circle becomes the polygon of the same area.
  fem::SimplexMesh mesh(const Eigen::Vector2d& layers, int fineness) const;
};

}  // namespace viscoheat
