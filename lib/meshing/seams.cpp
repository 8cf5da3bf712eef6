#include "meshing/seams.hpp"

#include "meshing/cell_finder.hpp"
#include "meshing/disjoint_sets.hpp"

namespace viscoheat::fem {

std::optional<OpenSeam> find_open_seam(const SimplexMesh& mesh) {
  DisjointSets parts(static_cast<long>(mesh.cells.size()));
  std::map<std::array<int, 3>, int> first_cell;
  for (int cell = 0; cell < static_cast<int>(mesh.cells.size()); ++cell)
    for (int k = 0; k <= mesh.dimension; ++k)
      parts.join(cell, first_cell.try_emplace(mesh.facet_vertices(mesh.cells[cell], k), cell).first->second);
  const CellFinder finder(mesh);
  std::optional<OpenSeam> seam;
  for (const Facet& facet : mesh.boundary()) {
    if (is_border(facet.tag)) continue;
    constexpr double step = 1e-4;  // of the cell's height
    Barycentric beyond = (1 + step) * mesh.centre(facet.opposite);
    beyond[facet.opposite] = -step;
    const Vector3 position = mesh.position(mesh.cells[facet.cell], beyond);
    const auto other = finder.locate(position);
    if (!other || other->point.minCoeff() < 0) continue;
    seam = {mesh.position(mesh.cells[facet.cell], mesh.centre(facet.opposite)),
            parts.root(facet.cell) != parts.root(other->cell)};
    if (seam->separates) break;
  }
  return seam;
}

}  // namespace viscoheat::fem
