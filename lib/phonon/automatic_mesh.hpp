// Choosing a mesh from the shape of the cell.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// The lattice vector that crosses the vacuum beside a layer, or −1.
int axis_across_layer(const Crystal& crystal);

/// A mesh with about the same step in all directions and the whole symmetry of the crystal. Its divisions are odd,
/// and 1 across a layer. With a `refinement` of 1 it takes seconds, or minutes for a large cell; with 2 its steps
/// are half as long.
Vector3i automatic_mesh(const Crystal& crystal, double refinement = 1);

}  // namespace viscoheat
