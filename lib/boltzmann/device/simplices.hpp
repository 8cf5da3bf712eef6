// The crystal in a device's mesh, as discontinuous linear elements see it: straight cells, their neighbours, and the
// walls.
//
// The unknowns are the nodes of each cell in turn. Areas and volumes are for each metre of the axes that a mesh lacks.
#pragma once

#include "boltzmann/device/element.hpp"
#include "device/device.hpp"

namespace viscoheat {

struct Simplices : CellElement {
  Simplices(const fem::SimplexMesh& mesh, const Device& device);

  struct Facet {
    Vector3 normal;                  // outward, times the area
    std::array<int, 3> across = {};  // the neighbour's unknowns at the corners, also across a periodic wall
    int wall = -1;                   // −1 where there is a neighbour
  };
  struct Cell {
    double volume;
    std::array<Facet, 4> facets;
  };
  struct Wall {
    /// A contact is to a bath, or to a conductor if its tag is that of a border.
    enum Kind { contact, diffuse, mirror, periodic };
    Kind kind;
    int cell, facet, tag;
    // Of a periodic wall: its twin, the passages at its corners, and how much warmer it is than the twin, in K.
    int twin = -1;
    std::array<int, 3> passages = {};
    double warming = 0;
    double passing = 1;             // the share that a periodic wall lets through
    double conductance = INFINITY;  // of a contact, in W/(m² K); a black one has none
    bool low_pass = false;

    /// The share of what arrives that goes back in all directions, but for a contact's.
    double scattering() const { return kind == diffuse ? 1 : kind == periodic ? 1 - passing : 0; }
  };

  long unknowns() const { return nodes() * std::ssize(cells); }
  /// Values on the walls are held for the corners of each wall in turn.
  int wall_corners() const { return dimension * static_cast<int>(walls.size()); }
  int unknown_at(int wall, int corner) const { return nodes() * walls[wall].cell + node(walls[wall].facet, corner); }
  /// The unknown opposite a wall, which names it among the facets of all cells.
  long facet_of(const Wall& wall) const { return static_cast<long>(nodes()) * wall.cell + wall.facet; }
  const Vector3& normal_of(const Wall& wall) const { return cells[wall.cell].facets.at(wall.facet).normal; }
  long in_mesh(long unknown) const {
    return nodes() * static_cast<long>(origins[unknown / nodes()]) + unknown % nodes();
  }
  double volume() const { return integral_of(Eigen::VectorXd::Ones(unknowns())); }
  /// Of a field with a value for each unknown.
  double integral_of(const Eigen::VectorXd& field) const;
  bool has(Wall::Kind kind) const { return std::ranges::count(walls, kind, &Wall::kind) > 0; }
  /// Whether another cell lies beyond the facet, be it across a periodic wall.
  bool has_neighbour(const Facet& facet) const { return facet.wall < 0 || walls[facet.wall].kind == Wall::periodic; }

  std::vector<Cell> cells;
  std::vector<int> origins, of_mesh;  // each cell's index in the mesh, and the reverse, with −1 for a conductor's
  std::vector<Wall> walls;
  std::vector<Vector3> centres;  // of the cells, m
  double extent;                 // of the mesh, m
  int passages = 0;              // the corners of periodic walls, of which twins count once
  std::vector<Vector3> periods;  // from the first side of each periodic pair to the second, m

 private:
  void find_neighbours(const fem::SimplexMesh& mesh);
};

}  // namespace viscoheat
