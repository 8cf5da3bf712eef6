#include "boltzmann/device/simplices.hpp"

#include <map>

#include "core/error.hpp"

namespace viscoheat {
namespace {

/// The gradient of a node's shape function is normal to the facet opposite, and is one over the node's height.
Simplices::Cell straight_cell(const fem::SimplexMesh& mesh, const fem::Cell& curved) {
  const Matrix3 jacobian = mesh.jacobian({curved.vertices}, mesh.centre()), gradients = inverse_of(jacobian);
  Simplices::Cell cell{std::abs(jacobian.determinant()) / std::tgamma(mesh.dimension + 1), {{{Vector3::Zero()}}}};
  for (int k = 1; k <= mesh.dimension; ++k) {
    cell.facets.at(k).normal = -mesh.dimension * cell.volume * gradients.row(k - 1);
    cell.facets[0].normal -= cell.facets.at(k).normal;
  }
  return cell;
}

/// The vertices of a cell. If this facet is on the first side of a periodic pair, its own become their twins.
fem::Cell seen_through(const fem::SimplexMesh& mesh, int index, int facet) {
  fem::Cell cell{mesh.cells[index].vertices};
  for (const fem::PeriodicPair& pair : mesh.periodic)
    for (int k = 0; k <= mesh.dimension && mesh.cells[index].tags.at(facet) == pair.from; ++k)
      if (k != facet) cell.vertices.at(k) = pair.twins.at(cell.vertices.at(k));
  return cell;
}

/// A formula is taken at the middle of the wall.
void set_contact(const fem::SimplexMesh& mesh, const fem::Facet& facet, const Device& device, Simplices::Wall& wall) {
  const auto take = [&](const auto& entry) {
    if (!entry.conductance) return;
    wall.low_pass = entry.low_pass;
    wall.conductance = (*entry.conductance)(mesh.position(mesh.cells[facet.cell], mesh.centre(facet.opposite)), 0);
    if (wall.conductance < 0) fail("{} must not be negative", entry.conductance->name());
  };
  take(device.boundary(facet.tag));
  for (const Interface& interface : device.interfaces)
    if (fem::is_border(facet.tag) && interface.joins(0, fem::region_beyond(facet.tag))) take(interface);
}

}  // namespace

Simplices::Simplices(const fem::SimplexMesh& mesh, const Device& device)
    : CellElement{mesh.dimension}, extent(mesh.extent()) {
  for (const fem::Cell& cell : mesh.cells) {
    of_mesh.push_back(cell.region == 0 ? static_cast<int>(cells.size()) : -1);
    if (cell.region != 0) continue;
    origins.push_back(static_cast<int>(of_mesh.size()) - 1);
    cells.push_back(straight_cell(mesh, cell));
    centres.push_back(mesh.position({cell.vertices}, mesh.centre()));
  }
  for (const fem::Facet& facet : mesh.boundary()) {
    const int cell = of_mesh[facet.cell];
    if (cell < 0) continue;
    const Boundary& boundary = device.boundary(facet.tag);
    const Wall::Kind kind = mesh.is_periodic(facet.tag)                                                 ? Wall::periodic
                            : boundary.temperature || boundary.conductance || fem::is_border(facet.tag) ? Wall::contact
                            : boundary.is_mirror()                                                      ? Wall::mirror
                                                                                                        : Wall::diffuse;
    cells[cell].facets.at(facet.opposite).wall = static_cast<int>(walls.size());
    walls.push_back({kind, cell, facet.opposite, facet.tag});
    if (kind == Wall::contact) set_contact(mesh, facet, device, walls.back());
  }
  for (const fem::PeriodicPair& pair : mesh.periodic) {
    const auto [first, second] = *pair.twins.begin();
    periods.emplace_back(mesh.vertices[second] - mesh.vertices[first]);
    const double drop = device.boundaries[pair.from].temperature_drop;
    for (Wall& wall : walls)
      if (wall.tag == pair.from || wall.tag == pair.to) wall.warming = wall.tag == pair.from ? drop : -drop;
  }
  find_neighbours(mesh);
}

void Simplices::find_neighbours(const fem::SimplexMesh& mesh) {
  std::map<std::array<int, 3>, std::pair<int, int>> first_seen;  // from a facet's vertices to a cell and its facet
  for (int cell = 0; cell < std::ssize(cells); ++cell)
    for (int k = 0; k < nodes(); ++k) {
      const fem::Cell here = seen_through(mesh, origins[cell], k);
      const auto [entry, fresh] = first_seen.try_emplace(mesh.facet_vertices(here, k), cell, k);
      if (fresh) continue;
      const auto [other, its_k] = entry->second;
      const fem::Cell there = seen_through(mesh, origins[other], its_k);
      Facet &own = cells[cell].facets.at(k), &its = cells[other].facets.at(its_k);
      if (own.wall < 0) own.normal = -its.normal;  // so that rounding cannot put each upwind of the other
      for (int i = 0; i < dimension; ++i) {
        int j = 0;
        while (there.vertices.at(node(its_k, j)) != here.vertices.at(node(k, i))) ++j;
        own.across.at(i) = nodes() * other + node(its_k, j);
        its.across.at(j) = nodes() * cell + node(k, i);
        if (own.wall >= 0) walls[own.wall].passages.at(i) = walls[its.wall].passages.at(j) = passages++;
      }
      if (own.wall >= 0) std::tie(walls[own.wall].twin, walls[its.wall].twin) = std::pair(its.wall, own.wall);
    }
}

double Simplices::integral_of(const Eigen::VectorXd& field) const {
  double sum = 0;
  for (long n = 0; n < unknowns(); ++n) sum += cells[n / nodes()].volume / nodes() * field[n];
  return sum;
}

}  // namespace viscoheat
