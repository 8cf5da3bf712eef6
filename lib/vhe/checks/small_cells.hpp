// The small straight simplices between a space's nodes, with their neighbours, so that a flight can be followed.
#pragma once

#include "fem/space.hpp"

namespace viscoheat {

struct SmallCell {
  Eigen::Vector4i nodes;
  Eigen::Matrix<double, 3, 4> slopes;  // the gradient of each node's weight; zero past the last node
  double volume;
  int region;
  /// Across the facet opposite each node: the next cell, or −1, and the tag.
  std::array<int, 4> beyond = {-1, -1, -1, -1}, tags = {fem::interior, fem::interior, fem::interior, fem::interior};

  Vector3 gradient_of(const Eigen::VectorXd& field) const;
  Vector3 outward(int facet) const { return -slopes.col(facet).normalized(); }
};

class SmallCells {
 public:
  explicit SmallCells(const fem::Space& space);

  const fem::Space& space() const { return space_; }
  const std::vector<SmallCell>& all() const { return cells_; }
  int corners() const { return space_.dimension() + 1; }

  fem::Barycentric weights_at(const SmallCell& cell, const Vector3& position) const;
  Vector3 position_at(const SmallCell& cell, const fem::Barycentric& weights) const;
  double area_of(const SmallCell& cell, int facet) const;
  /// What takes a point on a periodic side to its twin.
  const Vector3& shift(int tag) const { return shifts_.at(tag); }

 private:
  void add_cell(int parent, const Eigen::Vector4i& locals);
  void link_neighbours();

  const fem::Space& space_;
  std::vector<SmallCell> cells_;
  std::map<int, Vector3> shifts_;
};

}  // namespace viscoheat
