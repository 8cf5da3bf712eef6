#include "meshing/cell_finder.hpp"

#include <numeric>
#include <unsupported/Eigen/BVH>

namespace viscoheat::fem {
namespace {

constexpr double rounding_share = 1e-5;  // of a cell, by which a point may be outside it

/// What Eigen's tree asks as it is searched. A cell that truly holds the position ends the search.
struct PointSearch {
  const SimplexMesh& mesh;
  const Vector3& position;
  std::optional<CellPoint> best = {};
  double least_outside = rounding_share;

  bool intersectVolume(const Eigen::AlignedBox3d& box) const { return box.contains(position); }

  bool intersectObject(int index) {
    const Cell& cell = mesh.cells[index];
    const int corners = mesh.dimension + 1;
    const double size = mesh.box(cell).diagonal().norm();
    Barycentric point = mesh.centre();
    Vector3 miss = position - mesh.position(cell, point);
    for (int step = 0; step < (cell.curve.size() > 0 ? 20 : 1) && miss.norm() > 1e-14 * size; ++step) {  // Newton's
      const Vector3 move = inverse_of(mesh.jacobian(cell, point)) * miss;
      for (int axis = 0; axis < mesh.dimension; ++axis) point[1 + axis] += move[axis];
      point[0] = 1 - point[1] - point[2] - point[3];
      miss = position - mesh.position(cell, point);
    }
    const bool found = miss.norm() < 1e-8 * size + 1e-14 * position.norm();
    if (const double outside = -*std::min_element(point.data(), point.data() + corners);
        found && outside < least_outside) {
      least_outside = outside;
      best = {index, point};
    }
    return least_outside <= 0;
  }
};

}  // namespace

struct CellFinder::Tree : Eigen::KdBVH<double, 3, int> {};

CellFinder::CellFinder(const SimplexMesh& mesh) : mesh_(mesh) {
  std::vector<int> cells(mesh.cells.size());
  std::iota(cells.begin(), cells.end(), 0);
  std::vector<Eigen::AlignedBox3d> boxes;
  for (const Cell& cell : mesh.cells) {
    const Eigen::AlignedBox3d box = mesh.box(cell);
    const Vector3 margin = Vector3::Constant((cell.curve.size() > 0 ? 0.2 : rounding_share) * box.diagonal().norm());
    boxes.emplace_back(box.min() - margin, box.max() + margin);
  }
  const auto tree = std::make_shared<Tree>();
  tree->init(cells.begin(), cells.end(), boxes.begin(), boxes.end());
  tree_ = tree;
}

std::optional<CellPoint> CellFinder::locate(const Vector3& position) const {
  PointSearch search{mesh_, position};
  Eigen::BVIntersect(*tree_, search);
  return search.best;
}

std::vector<std::optional<CellPoint>> CellFinder::locate(const std::vector<Vector3>& positions) const {
  std::vector<std::optional<CellPoint>> places;
  places.reserve(positions.size());
  for (const Vector3& position : positions) places.push_back(locate(position));
  return places;
}

}  // namespace viscoheat::fem
