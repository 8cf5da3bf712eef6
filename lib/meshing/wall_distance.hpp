// How far the vertices of a solid are from some of its walls.
#pragma once

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

/// A triangle of a wall, and the length in which distances from it are counted.
struct WallTriangle {
  std::array<int, 3> vertices;
  double unit;
};

/// For each vertex, the least of its distances from the triangles; infinite in a part of the mesh that has none.
std::vector<double> wall_distances(const SimplexMesh& mesh, const std::vector<WallTriangle>& triangles);

}  // namespace viscoheat::fem
