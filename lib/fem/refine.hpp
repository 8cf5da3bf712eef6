// Refinement by splitting edges. It keeps a mesh conforming, curved and periodic, in any dimension.
#pragma once

#include <functional>

#include "fem/simplex_mesh.hpp"

namespace viscoheat::fem {

/// Halves every edge of these cells, and the longest edge of each cell that this touches.
void refine_cells(SimplexMesh& mesh, const std::vector<int>& cells);

/// Lays ever thinner, stretched cells along the walls, until the innermost are no thicker than `thickness`
/// or the mesh would have more than `cell_limit` cells.
void grade_walls(SimplexMesh& mesh, double thickness, std::size_t cell_limit);

/// In two dimensions, grades the mesh towards each corner where a solution can be singular, until the share of its
/// energy that the innermost cells miss is about `tolerance`. `unlike` says if two tags meet with different conditions.
void grade_corners(SimplexMesh& mesh, double tolerance, const std::function<bool(int, int)>& unlike);

}  // namespace viscoheat::fem
