// Essential boundary conditions: directions in which a node's fields may not vary, and nodes that are tied together.
#pragma once

#include <map>

#include "fem/space.hpp"

namespace viscoheat::fem {

/// Sets of numbers that can be joined.
class DisjointSets {
 public:
  explicit DisjointSets(long size);

  int root(int member) const;
  void join(int a, int b);

 private:
  mutable std::vector<int> parents_;
};

class Constraints {
 public:
  Constraints(long nodes, int fields) : nodes_(nodes), fields_(fields), tied_(nodes) {}

  /// The two nodes share their free unknowns.
  void tie(int node, int twin) { tied_.join(node, twin); }
  int root(int node) const { return tied_.root(node); }

  /// The node's fields have no free part along this unit vector. Directions within 20° count as one, their mean:
  /// they are the normals of neighbouring facets on a smooth wall.
  void forbid(int node, const Eigen::VectorXd& direction) { forbidden_.emplace_back(node, direction); }

  /// Its orthogonal columns span what remains free.
  Sparse basis() const;

 private:
  long nodes_;
  int fields_;
  DisjointSets tied_;
  std::vector<std::pair<int, Eigen::VectorXd>> forbidden_;
};

}  // namespace viscoheat::fem
