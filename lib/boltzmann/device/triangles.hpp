// A device's mesh as discontinuous linear elements see it: straight triangles, their neighbours, and the walls.
//
// Node k of cell c is unknown 3c + k. Edge k lies opposite node k, and runs from node k + 1 to node k + 2.
#pragma once

#include "device/device.hpp"

namespace viscoheat {

inline int edge_node(int edge, int end) { return (edge + 1 + end) % 3; }

struct Triangles {
  Triangles(const fem::SimplexMesh& mesh, const Device& device);

  struct Edge {
    double nx, ny;              // the outward normal times the length, m
    std::array<int, 2> across;  // the neighbour's unknowns at the two ends
    int wall;                   // −1 where there is a neighbour

    double length() const { return std::hypot(nx, ny); }
  };
  struct Cell {
    double area;
    std::array<Edge, 3> edges;
  };
  struct Wall {
    enum Kind { contact, diffuse, mirror };
    Kind kind;
    int cell, edge, tag;
    int mirror_index;  // among the mirrors
  };

  long unknowns() const { return 3 * std::ssize(cells); }
  const Edge& edge_of(const Wall& wall) const { return cells[wall.cell].edges.at(wall.edge); }

  std::vector<Cell> cells;
  std::vector<Wall> walls;
  int mirrors = 0;
};

}  // namespace viscoheat
