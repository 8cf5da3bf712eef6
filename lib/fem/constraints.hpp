// Essential boundary conditions: directions in which a node's fields may not vary, and nodes that are tied together.
#pragma once

#include <map>

#include "fem/space.hpp"
#include "meshing/disjoint_sets.hpp"

namespace viscoheat::fem {

class Constraints {
 public:
  Constraints(long nodes, int fields)
      : nodes_(nodes), fields_(fields), tied_(nodes), first_tied_(nodes), kept_(nodes, fields) {}

  /// The two nodes share their free unknowns.
  void tie(int node, int twin) {
    tied_.join(node, twin);
    tie_first_field(node, twin);
  }
  void tie_first_field(int node, int twin) { first_tied_.join(node, twin); }
  /// Of the nodes that share their first field.
  int root(int node) const { return first_tied_.root(node); }

  /// The node's fields have no free part along this unit vector, which is the first field or has none of it. Directions
  /// within 20° count as one, their mean: they are the normals of neighbouring facets on a smooth wall.
  void forbid(int node, const Eigen::VectorXd& direction) { forbidden_.emplace_back(node, direction); }

  /// The node has only its first `count` fields.
  void keep_fields(int node, int count) { kept_[node] = count; }

  /// Its orthogonal columns span what remains free.
  Sparse basis() const;

 private:
  long nodes_;
  int fields_;
  DisjointSets tied_, first_tied_;
  std::vector<int> kept_;
  std::vector<std::pair<int, Eigen::VectorXd>> forbidden_;
};

}  // namespace viscoheat::fem
