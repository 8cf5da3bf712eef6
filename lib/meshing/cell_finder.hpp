// Finding the cell that holds a point.
#pragma once

#include <memory>
#include <optional>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

struct CellPoint {
  int cell;
  Barycentric point;
};

/// A tree of boxes around the cells of a mesh, which must outlive it. Threads may share it.
class CellFinder {
 public:
  explicit CellFinder(const SimplexMesh& mesh);

  /// Where a position is, if in the mesh or within rounding of it.
  std::optional<CellPoint> locate(const Vector3& position) const;
  std::vector<std::optional<CellPoint>> locate(const std::vector<Vector3>& positions) const;

 private:
  struct Tree;

  const SimplexMesh& mesh_;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace viscoheat::fem
