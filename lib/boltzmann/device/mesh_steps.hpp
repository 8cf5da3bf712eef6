// The meshes on which the Boltzmann equation is solved in a device, from the first to ever finer ones.
#pragma once

#include "core/reporter.hpp"
#include "device/device.hpp"

namespace viscoheat {

/// From each mesh to the next, at least. Over 2 in a plane, so that the error at least halves and the last change
/// bounds it. The cells shrink as much in any dimension.
inline double cell_growth(int dimension) { return std::pow(2.2, dimension / 2.0); }
/// A choice: more would take hours.
inline std::size_t most_cells(int dimension) { return dimension < 3 ? 200'000 : 600'000; }

/// The device's own, refined to its formulas.
fem::SimplexMesh first_mesh(const Device& device, Reporter& reporter);

/// Refines the cells at coarse chords of curved walls, and the roughest cells: the fewest that give the growth.
fem::SimplexMesh next_mesh(const fem::SimplexMesh& mesh, const std::vector<double>& roughness, double tolerance);

}  // namespace viscoheat
