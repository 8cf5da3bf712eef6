// Piecewise polynomials on a mesh, continuous within each region. On a border each region has nodes of its own.
#pragma once

#include <optional>

#include "meshing/cell_finder.hpp"
#include "sparse/sparse_solver.hpp"

namespace viscoheat::fem {

/// Turns derivatives by the reference coordinates into those by the position.
Shapes in_cartesian(Shapes shapes, const Matrix3& jacobian);

class Space {
 public:
  Space(SimplexMesh mesh, int order);

  const SimplexMesh& mesh() const { return mesh_; }
  const Lagrange& element() const { return element_; }
  int dimension() const { return mesh_.dimension; }
  int cell_count() const { return static_cast<int>(mesh_.cells.size()); }
  long size() const { return static_cast<long>(positions_.size()); }

  /// The nodes of a cell, in the order of the element.
  auto nodes(int cell) const { return nodes_.col(cell); }
  const std::vector<Vector3>& positions() const { return positions_; }
  /// The region of each node.
  const std::vector<int>& regions() const { return regions_; }
  const std::vector<Facet>& boundary() const { return boundary_; }
  /// The element's nodes that lie on a facet.
  std::vector<int> local_nodes(const Facet& facet) const;
  /// Each node of the first side of a periodic pair, with its twin on the second.
  std::map<int, int> twin_nodes(const PeriodicPair& pair) const;
  /// The node that a neighbouring region has at the place of a node on their border.
  int node_beyond(int node, int region) const { return beyond_.at({node, region}); }

  /// The shape functions with their Cartesian gradients.
  Shapes shapes(const CellPoint& at) const;

 private:
  /// A place by its weights on vertices: pairs of vertex and weight, sorted.
  using NodeKey = std::array<std::pair<int, int>, 4>;
  NodeKey key_of(int cell, int local) const;

  SimplexMesh mesh_;
  Lagrange element_;
  Eigen::MatrixXi nodes_;
  std::vector<Vector3> positions_;
  std::vector<int> regions_;
  std::vector<Facet> boundary_;
  std::map<std::pair<int, int>, int> beyond_;
};

/// Takes the values at the nodes to the value and the three derivatives at some points.
using Sampler = std::array<Sparse, 4>;

/// A point that is not there gets an empty row.
Sampler sampler_at(const Space& space, const std::vector<std::optional<CellPoint>>& points);
Sampler sampler_at(const Space& space, const std::vector<Vector3>& positions);

/// At the nodes themselves, with derivatives averaged over the cells around each.
Sampler node_sampler(const Space& space);

/// Straight simplices between neighbouring nodes, as columns, all of positive orientation.
Eigen::MatrixXi linear_cells(const Space& space);

}  // namespace viscoheat::fem
