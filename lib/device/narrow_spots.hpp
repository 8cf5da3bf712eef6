// Spots and strips that are so narrow that the first mesh would not know of them.
#pragma once

#include "core/reporter.hpp"
#include "device/drives.hpp"

namespace viscoheat {

/// Refines the mesh until each peak or dip at a landmark of a drive is an eighth as wide as its cell, or wider.
/// Along a strip or a skin the mesh is sliced instead, which takes far fewer cells.
/// Warns if that takes more than `cell_limit` cells.
void refine_to_spots(fem::SimplexMesh& mesh, const Drive& drive, double unit, double cell_limit, Reporter& reporter);

}  // namespace viscoheat
