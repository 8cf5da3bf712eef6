// Grading a mesh towards its walls and corners, before anything is solved on it.
#pragma once

#include <functional>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

/// Lays ever thinner, stretched cells along the walls, until the innermost are no thicker than `thickness`.
/// The mesh stays as it is if it would get more than `cell_limit` cells.
void grade_walls(SimplexMesh& mesh, double thickness, std::size_t cell_limit);

/// The thickness for a facet of a mesh; infinite for one that needs no layers.
using LayerThickness = std::function<double(const SimplexMesh&, const Facet&)>;
void grade_walls(SimplexMesh& mesh, const LayerThickness& thickness, std::size_t cell_limit);

/// In two dimensions, grades the mesh towards each corner where a solution can be singular, until the share of its
/// energy that the innermost cells miss is about `tolerance`. `unlike` says if two tags meet with different conditions.
void grade_corners(SimplexMesh& mesh, double tolerance, const std::function<bool(int, int)>& unlike);

}  // namespace viscoheat::fem
