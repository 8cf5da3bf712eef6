// Meshing a plane region, by Ruppert's refinement of a Delaunay triangulation.
//
// Gmsh could do this, but takes longer to start than a whole device takes to solve.
#pragma once

#include "meshing/outline.hpp"

namespace viscoheat::fem {

/// Well-shaped triangles with edges of about `size` or less, curved along circles. A film or a channel that is
/// much thinner than that is bridged by one row of stretched triangles.
/// The parts with each pair of tags in `periodic` get matching vertices.
SimplexMesh triangulate(const Outline& outline, double size, const std::vector<std::pair<int, int>>& periodic);

}  // namespace viscoheat::fem
