// Splitting edges. It keeps a mesh conforming, curved and periodic, in any dimension.
#pragma once

#include <functional>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

using Edge = std::pair<int, int>;

double length_of(const SimplexMesh& mesh, const Edge& edge);

/// The edges of a cell, lower vertex first.
std::vector<Edge> edges_of(const SimplexMesh& mesh, const Cell& cell);

/// The edges that `keep(from, to)` accepts, in either direction.
std::vector<Edge> edges_where(const SimplexMesh& mesh, const std::function<bool(int, int)>& keep);

/// The part of `parent` with these vertices, whose places in it are the columns of `corners`.
Cell sub_cell(const SimplexMesh& mesh, const Cell& parent, const std::array<int, 4>& vertices,
              const Eigen::Matrix4d& corners);

/// Splits each edge at `share` of the way from its first vertex, longest first, each with its periodic twins.
void split_edges(SimplexMesh& mesh, std::vector<Edge> edges, double share);

/// How badly a cell resolves a function along the edge between two of its corners, counted from 0.
using Roughness = std::function<double(int cell, int from, int to)>;

/// Halves every edge of these cells, and further edges as far as their neighbours need to keep their shape.
/// With a `roughness`, only the rough edges of a stretched cell are halved: it gets shorter or thinner, as needed.
/// In a medium that is far from `isotropic`, every cell counts as stretched.
void refine_cells(SimplexMesh& mesh, const std::vector<int>& cells, const Roughness& roughness = nullptr,
                  bool isotropic = true);

}  // namespace viscoheat::fem
