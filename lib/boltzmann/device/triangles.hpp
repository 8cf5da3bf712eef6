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
    std::array<int, 2> across;  // the neighbour's unknowns at the two ends, also across a periodic wall
    int wall;                   // −1 where there is a neighbour

    double length() const { return std::hypot(nx, ny); }
  };
  struct Cell {
    double area;
    std::array<Edge, 3> edges;
  };
  struct Wall {
    enum Kind { contact, diffuse, mirror, periodic };
    Kind kind;
    int cell, edge, tag;
    int mirror_index;  // among the mirrors
    // Of a periodic wall: its twin, the passages at its two ends, and how much warmer it is than the twin, in K.
    int twin = -1;
    std::array<int, 2> passages = {};
    double warming = 0;
  };

  long unknowns() const { return 3 * std::ssize(cells); }
  const Edge& edge_of(const Wall& wall) const { return cells[wall.cell].edges.at(wall.edge); }
  double area() const;
  /// Of a field with a value for each unknown.
  double mean_of(const Eigen::VectorXd& field) const;
  bool has(Wall::Kind kind) const;
  /// Whether another cell lies beyond the edge, be it across a periodic wall.
  bool has_neighbour(const Edge& edge) const { return edge.wall < 0 || walls[edge.wall].kind == Wall::periodic; }

  std::vector<Cell> cells;
  std::vector<Wall> walls;
  int mirrors = 0;
  int passages = 0;                      // the ends of periodic walls, of which twins count once
  std::vector<Eigen::Vector2d> periods;  // from the first side of each periodic pair to the second, m

 private:
  void join(const fem::SimplexMesh& mesh, const fem::PeriodicPair& pair, double temperature_drop);
};

}  // namespace viscoheat
