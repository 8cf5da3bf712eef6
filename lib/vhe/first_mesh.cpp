#include "vhe/first_mesh.hpp"

#include <algorithm>
#include <set>

#include "core/constants.hpp"
#include "device/narrow_spots.hpp"
#include "meshing/grading.hpp"

namespace viscoheat {
namespace {

/// The thickness of the layer that the solution has at a facet; infinite for none.
double layer_at(const fem::Facet& facet, const fem::SimplexMesh& mesh, const Device& device, const Law& law) {
  const fem::Cell& cell = mesh.cells[facet.cell];
  const Equations& equations = law.regions[cell.region];
  const Boundary& boundary = device.boundary(facet.tag);
  const Vector3 normal = mesh.area_normal(facet, fem::Barycentric::Unit(0)).normalized();
  if (!boundary.passes_heat() && !fem::is_border(facet.tag))
    return boundary.is_mirror() ? INFINITY : equations.wall_layer(normal);
  double thickness = equations.wall_layer(normal);
  const Matrix3& conductivity = equations.medium.conductivity;
  const double across = normal.dot(conductivity * normal), best = conductivity.diagonal().maxCoeff();
  // Heat that enters across the poor direction of a layered crystal spreads out before it gets deep.
  if (mesh.dimension > 1 && across < best / 10)
    thickness = std::min(thickness, std::sqrt(across / best) * mesh.box(cell, facet.opposite).diagonal().norm() / 2);
  if (!device.frequencies.empty())
    thickness =
        std::min(thickness, std::sqrt(across / (pi * device.frequencies.back() * equations.medium.specific_heat)));
  return thickness;
}

/// The facets, by their vertices, whose cells together hold less error than `allowed`.
std::set<std::array<int, 3>> quiet_facets(const fem::SimplexMesh& mesh, const Eigen::VectorXd& shares, double allowed) {
  std::vector<fem::Facet> facets = mesh.boundary();
  std::sort(facets.begin(), facets.end(),
            [&](const auto& a, const auto& b) { return shares[a.cell] < shares[b.cell]; });
  std::set<std::array<int, 3>> quiet;
  for (const fem::Facet& facet : facets) {
    const std::array<int, 3> vertices = mesh.facet_vertices(mesh.cells[facet.cell], facet.opposite);
    if ((allowed -= shares[facet.cell]) > 0)
      quiet.insert(vertices);
    else
      quiet.erase(vertices);  // a border, whose other side was quiet
  }
  return quiet;
}

}  // namespace

fem::SimplexMesh MeshGrader::first_mesh(const std::vector<Drive>& drives, Reporter& reporter) const {
  fem::SimplexMesh mesh = device.mesh;
  const auto kind_of = [&](int tag) {
    const Boundary& boundary = device.boundary(tag);
    return std::pair(boundary.fixes_temperature() || fem::is_border(tag), law.lets_slip(boundary));
  };
  grade_corners(mesh, tolerance, [&](int a, int b) { return kind_of(a) != kind_of(b); });
  for (const Drive& drive : drives) refine_to_spots(mesh, drive, device.unit, cell_limit, reporter);
  return mesh;
}

bool MeshGrader::line_walls(fem::SimplexMesh& mesh, const Eigen::VectorXd& shares) const {
  const std::set<std::array<int, 3>> quiet =
      shares.size() > 0 ? quiet_facets(mesh, shares, 0.3 * tolerance) : std::set<std::array<int, 3>>();
  // A layer that is thinner than this share of the device cannot move the current by the tolerance.
  const double negligible = tolerance * mesh.extent() / 30;
  const auto thickness = [&](const fem::SimplexMesh& of, const fem::Facet& facet) -> double {
    const fem::Cell& cell = of.cells[facet.cell];
    if (quiet.contains(of.facet_vertices(cell, facet.opposite))) return INFINITY;
    const double least = std::min(negligible, tolerance * of.box(cell).diagonal().norm());
    return std::max(layer_at(facet, of, device, law), least) * order / 2;
  };
  const std::size_t before = mesh.cells.size();
  grade_walls(mesh, thickness, static_cast<std::size_t>(0.7 * cell_limit));
  return mesh.cells.size() > before;
}

}  // namespace viscoheat
