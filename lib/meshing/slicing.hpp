// Cutting a mesh into thin slices. The new cells are stretched along the cuts, so a thin thing costs few of them.
#pragma once

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

/// Cuts the cells wherever a function takes one of the ascending `levels`. The function is linear in each cell, and
/// has `heights` at the vertices. The mesh stays as it is if the cuts would spoil a periodic pair, or would give it
/// more than `cell_limit` cells. Returns whether it was cut.
bool slice(SimplexMesh& mesh, std::vector<double> heights, const std::vector<double>& levels, std::size_t cell_limit);

}  // namespace viscoheat::fem
