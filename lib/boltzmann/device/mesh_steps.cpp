#include "boltzmann/device/mesh_steps.hpp"

#include <map>
#include <numeric>

#include "device/narrow_spots.hpp"
#include "meshing/edge_splitter.hpp"

namespace viscoheat {
namespace {

/// Choices: on fewer cells two meshes agree by chance too often, and more would leave no room for two finer meshes.
constexpr std::size_t least_cells = 150;
constexpr double most_cells_for_spots = 20'000;

/// The sweep takes a curved wall for its chords, and no roughness shows that error. A round hole whose chords span the
/// angle θ = 8 bulge/chord loses the share θ²/6 of its area, which may be a quarter of the tolerance.
std::vector<int> cells_at_coarse_chords(const fem::SimplexMesh& mesh, double tolerance) {
  std::vector<int> cells;
  for (const fem::Facet& facet : mesh.boundary()) {
    const fem::Cell& cell = mesh.cells[facet.cell];
    const fem::Barycentric centre = mesh.centre(facet.opposite);
    const double bulge = (mesh.position(cell, centre) - mesh.position({cell.vertices}, centre)).norm();
    const double chord = mesh.box(cell, facet.opposite).diagonal().norm();
    if (8 * bulge > chord * std::sqrt(1.5 * tolerance)) cells.push_back(facet.cell);
  }
  return cells;
}

}  // namespace

fem::SimplexMesh first_mesh(const Device& device, Reporter& reporter) {
  fem::SimplexMesh mesh = device.mesh;
  while (mesh.cells.size() < least_cells) {
    std::vector<int> all(mesh.cells.size());
    std::iota(all.begin(), all.end(), 0);
    refine_cells(mesh, all);
  }
  // Cells of many free paths show no sign of the layer at a wall. A line can afford ends of 1e-6 of its length.
  for (int halvings = 0; halvings < 12 && mesh.dimension == 1; ++halvings) {
    std::vector<int> ends;
    for (const fem::Facet& facet : mesh.boundary())
      if (mesh.cells[facet.cell].region == 0) ends.push_back(facet.cell);
    refine_cells(mesh, ends);
  }
  for (const Drive& drive : varying_drives(device))
    refine_to_spots(mesh, drive, device.unit, most_cells_for_spots, reporter);
  return mesh;
}

fem::SimplexMesh next_mesh(const fem::SimplexMesh& mesh, const std::vector<double>& roughness, double tolerance) {
  std::multimap<double, int> sorted;
  for (int cell = 0; cell < std::ssize(roughness); ++cell) sorted.emplace(-roughness[cell], cell);
  std::vector<int> cells = cells_at_coarse_chords(mesh, tolerance);
  for (auto next = sorted.begin();;) {
    for (std::size_t n = 0; n < sorted.size() / 16 && next != sorted.end(); ++n) cells.push_back(next++->second);
    fem::SimplexMesh finer = mesh;
    refine_cells(finer, cells);
    if (static_cast<double>(finer.cells.size()) >= cell_growth(mesh.dimension) * static_cast<double>(sorted.size()))
      return finer;
  }
}

}  // namespace viscoheat
