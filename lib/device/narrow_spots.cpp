#include "device/narrow_spots.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "meshing/edge_splitter.hpp"

namespace viscoheat {
namespace {

using Box = Eigen::AlignedBox3d;

class SpotFinder {
 public:
  SpotFinder(const fem::SimplexMesh& mesh, const Drive& drive, double unit)
      : drive_(drive), whole_(mesh.box()), nudge_(1e-9 * mesh.extent()) {
    constexpr std::array<std::size_t, 4> numbers_by_axes = {0, 200, 60, 12};
    int axes = 0;
    for (int axis = 0; axis < mesh.dimension; ++axis) axes += drive.formula.depends_on(axis) ? 1 : 0;
    const double reach = whole_.min().cwiseAbs().cwiseMax(whole_.max().cwiseAbs()).maxCoeff();
    for (const double mark : landmarks(drive.formula, reach / unit, numbers_by_axes.at(axes)))
      marks_.push_back(mark * unit);
  }

  /// Whether the box around a cell or a facet holds a narrow spot.
  bool holds_spot(const Box& box) const {
    const double width = box.sizes().maxCoeff() / 8;
    if (width < 10 * nudge_) return false;
    const std::array coordinates = {coordinates_in(box, 0), coordinates_in(box, 1), coordinates_in(box, 2)};
    for (const double x : coordinates[0])
      for (const double y : coordinates[1])
        for (const double z : coordinates[2])
          for (int axis = 0; axis < 3; ++axis)
            if (varies(box, axis) && narrow({x, y, z}, axis, width)) return true;
    return false;
  }

 private:
  bool varies(const Box& box, int axis) const { return drive_.formula.depends_on(axis) && box.sizes()[axis] > nudge_; }

  /// The centre, and the landmarks. Those are nudged inwards, since a formula may have a value of its own on a line.
  std::vector<double> coordinates_in(const Box& box, int axis) const {
    std::vector<double> coordinates = {box.center()[axis]};
    for (const double mark : marks_)
      if (varies(box, axis) && mark > box.min()[axis] - nudge_ && mark < box.max()[axis] + nudge_)
        coordinates.push_back(mark + (mark < box.center()[axis] ? nudge_ : -nudge_));
    return coordinates;
  }

  /// How far the value stands above those on both sides, or below. Outside the device there is no side.
  double prominence(const Vector3& place, int axis, double distance) const {
    const double value = drive_.shape(place);
    double above = INFINITY, below = INFINITY;
    for (const double side : {-distance, distance}) {
      if (place[axis] + side < whole_.min()[axis] || place[axis] + side > whole_.max()[axis]) continue;
      const double excess = value - drive_.shape(place + side * Vector3::Unit(axis));
      above = std::min(above, excess);
      below = std::min(below, -excess);
    }
    const double most = std::max(above, below);
    return std::isfinite(most) && most > 1e-10 * std::abs(value) ? most : 0;
  }

  /// A narrow peak has nearly all its height within `width`. Beside a wall, a smooth one can feign that at one larger
  /// distance, but not at two.
  bool narrow(const Vector3& place, int axis, double width) const {
    const double near = prominence(place, axis, width);
    return near > 0 && near > 0.7 * std::max(prominence(place, axis, 4 * width), prominence(place, axis, 8 * width));
  }

  const Drive& drive_;
  Box whole_;
  double nudge_;
  std::vector<double> marks_;
};

std::vector<int> cells_with_spots(const fem::SimplexMesh& mesh, const SpotFinder& finder, std::optional<int> tag) {
  std::vector<int> cells;
  for (int index = 0; index < static_cast<int>(mesh.cells.size()); ++index) {
    const fem::Cell& cell = mesh.cells[index];
    bool found = !tag && finder.holds_spot(mesh.box(cell));
    for (int opposite = 0; opposite <= mesh.dimension; ++opposite)
      found = found || (cell.tags.at(opposite) == tag && finder.holds_spot(mesh.box(cell, opposite)));
    if (found) cells.push_back(index);
  }
  return cells;
}

}  // namespace

void refine_to_spots(fem::SimplexMesh& mesh, const Drive& drive, double unit, double cell_limit, Reporter& reporter) {
  if (!drive.formula.depends_on_place()) return;
  const SpotFinder finder(mesh, drive, unit);
  for (std::vector<int> cells; !(cells = cells_with_spots(mesh, finder, drive.tag)).empty();) {
    fem::SimplexMesh finer = mesh;
    refine_cells(finer, cells);
    if (static_cast<double>(finer.cells.size()) > cell_limit)
      return reporter.warn(fmt::format(
          "{} has a feature too narrow for the mesh, which may miss it: allow more with --max-unknowns, or widen it",
          drive.formula.name()));
    mesh = std::move(finer);
  }
}

}  // namespace viscoheat
