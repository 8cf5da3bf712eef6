// A conforming mesh of intervals, triangles or tetrahedra, straight or curved.
#pragma once

#include <Eigen/Geometry>
#include <array>
#include <map>
#include <numbers>
#include <vector>

#include "algebra/tensor.hpp"
#include "meshing/simplex.hpp"

namespace viscoheat::fem {

/// The most cells that a mesh may start with.
inline constexpr std::size_t max_cells = 500'000;

/// Tags of facets. Those from 0 on name parts of the boundary.
inline constexpr int unnamed = -1, interior = -2, on_axis = -3;

/// A facet between two regions is a boundary of both. On each side its tag names the region on the other.
inline int border_with(int region) { return -4 - region; }
inline bool is_border(int tag) { return tag <= border_with(0); }
inline int region_beyond(int tag) { return -4 - tag; }

struct Cell {
  std::array<int, 4> vertices = {};
  std::array<int, 4> tags = {interior, interior, interior, interior};  // of the facet opposite each vertex
  Eigen::Matrix3Xd curve = {};  // the positions of the nodes of the mesh's `geometry`; none for a straight cell
  int region = 0;
};

/// Two parts of the boundary that are one translation apart.
struct PeriodicPair {
  int from, to;              // tags
  std::map<int, int> twins;  // from each vertex of the first to that of the second
};

struct Facet {
  int cell, opposite, tag;
};

struct SimplexMesh {
  explicit SimplexMesh(int dimension, int curve_order = 2) : dimension(dimension), geometry(dimension, curve_order) {}

  int dimension;
  Lagrange geometry;
  std::vector<Vector3> vertices;
  std::vector<Cell> cells;
  std::vector<PeriodicPair> periodic;
  bool axisymmetric = false;  // x is a radius and y the axis, and integrals are over the body of revolution

  /// What turns an area into a volume there: 2πr about an axis, else 1.
  double sweep(const Vector3& position) const { return axisymmetric ? 2 * std::numbers::pi * position.x() : 1; }

  /// The middle of any cell, or of its facet opposite a vertex.
  Barycentric centre(int opposite = -1) const;
  Vector3 position(const Cell& cell, const Barycentric& point) const;
  /// The derivatives of the position by the reference coordinates, padded with the identity.
  Matrix3 jacobian(const Cell& cell, const Barycentric& point) const;
  /// The outward normal of the facet opposite a vertex, times the facet's area for each reference area.
  Vector3 area_normal(const Facet& facet, const Barycentric& point) const;

  /// Whether a curved cell is partly inside out.
  bool is_folded(const Cell& cell) const;
  /// The distance from a facet to the opposite vertex.
  double height_over(const Facet& facet) const;

  /// All facets with a tag, those between regions included.
  std::vector<Facet> boundary() const;
  /// Sorted, and padded with −1 in front.
  std::array<int, 3> facet_vertices(const Cell& cell, int opposite) const;
  bool is_periodic(int tag) const;
  /// Around all vertices, or those of a cell, or of its facet opposite one of them.
  Eigen::AlignedBox3d box() const;
  Eigen::AlignedBox3d box(const Cell& cell, int opposite = -1) const;
  double extent() const;
};

/// Tags the facets that have one cell: as `named` says by their `facet_vertices`, or as unnamed. Also tags borders.
/// Fails if a cell is flat or inside out, or if cells overlap along a facet.
void tag_boundary(SimplexMesh& mesh, const std::map<std::array<int, 3>, int>& named);

/// Matches the vertices of two tagged parts. Fails unless one is the other moved.
void link_periodic(SimplexMesh& mesh, int from, int to);

struct Stretch {
  double start, end;
  int region;
};

/// Stretches that follow each other, each in three or more equal cells of at most `size`, with these tags at the ends.
SimplexMesh interval_mesh(const std::vector<Stretch>& stretches, double size, int start_tag, int end_tag);

}  // namespace viscoheat::fem
