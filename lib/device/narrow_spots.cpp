#include "device/narrow_spots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "meshing/edge_splitter.hpp"
#include "meshing/slicing.hpp"

namespace viscoheat {
namespace {

using Box = Eigen::AlignedBox3d;

struct Spot {
  Vector3 place;
  int axis;  // along which it is narrow
};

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

  /// A narrow spot in the box around a cell or a facet.
  std::optional<Spot> spot_in(const Box& box) const {
    const std::array coordinates = {coordinates_in(box, 0), coordinates_in(box, 1), coordinates_in(box, 2)};
    for (const double x : coordinates[0])
      for (const double y : coordinates[1])
        for (const double z : coordinates[2])
          for (int axis = 0; axis < 3; ++axis)
            if (const double width = box.sizes()[axis] / 8;
                varies(box, axis) && width > 10 * nudge_ && narrow({x, y, z}, axis, width))
              return Spot{{x, y, z}, axis};
    return std::nullopt;
  }

  /// If a spot is part of a long strip or a skin, the places along its axis at which to slice the mesh: where it has
  /// fallen to half, and ever farther from there.
  std::vector<double> slices_for(const Spot& spot, const Box& box) const {
    const double reach = box.sizes()[spot.axis], height = prominence(spot.place, spot.axis, reach / 8);
    const std::array<double, 2> halves = {half_width(spot.place, spot.axis, -reach / 8, height),
                                          half_width(spot.place, spot.axis, reach / 8, height)};
    const double width = std::abs(halves[0]) + std::abs(halves[1]);
    bool extended = false;
    for (int axis = 0; axis < 3; ++axis) {
      if (axis == spot.axis || box.sizes()[axis] <= nudge_) continue;
      for (const double side : {-10 * width, 10 * width})
        if (const Vector3 beside = spot.place + side * Vector3::Unit(axis);
            whole_.exteriorDistance(beside) < nudge_ &&
            !(std::abs(drive_.shape(beside) - drive_.shape(spot.place)) < height / 2))
          return {};
      extended = extended || whole_.sizes()[axis] > 20 * width;
    }
    if (!extended || width < 10 * nudge_) return {};
    std::vector<double> levels;
    for (const double half : halves)
      for (double beyond = 0; half != 0 && beyond < reach / 3; beyond = 4 * beyond + width)
        levels.push_back(spot.place[spot.axis] + half + std::copysign(beyond, half));
    std::sort(levels.begin(), levels.end());
    return levels;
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

  /// The step, of at most `far`, over which the value changes by half of `height`. 0 if it does not, in the device.
  double half_width(const Vector3& place, int axis, double far, double height) const {
    const double room = (far < 0 ? whole_.min() : whole_.max())[axis] - place[axis], value = drive_.shape(place);
    const auto changed = [&](double step) {
      return std::abs(drive_.shape(place + step * Vector3::Unit(axis)) - value) > height / 2;
    };
    if (std::abs(room) < std::abs(far)) far = room;
    if (std::abs(far) < 10 * nudge_ || !changed(far)) return 0;
    double near = 0;
    for (int halving = 0; halving < 50; ++halving) (changed((near + far) / 2) ? far : near) = (near + far) / 2;
    return far;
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

struct Sighting {
  int cell;
  Box box;
  Spot spot;
};

std::vector<Sighting> sightings(const fem::SimplexMesh& mesh, const SpotFinder& finder, const Drive& drive) {
  std::vector<Sighting> found;
  for (int index = 0; index < static_cast<int>(mesh.cells.size()); ++index) {
    const fem::Cell& cell = mesh.cells[index];
    if (drive.region && cell.region != *drive.region) continue;
    for (int opposite = -1; opposite <= mesh.dimension; ++opposite)
      if (opposite < 0 ? !drive.tag : cell.tags.at(opposite) == drive.tag)
        if (const auto spot = finder.spot_in(mesh.box(cell, opposite)))
          found.push_back({index, mesh.box(cell, opposite), *spot});
  }
  return found;
}

bool slice_along_strip(fem::SimplexMesh& mesh, const SpotFinder& finder, const std::vector<Sighting>& found,
                       double cell_limit) {
  for (const Sighting& sighting : found) {
    const std::vector<double> levels = finder.slices_for(sighting.spot, sighting.box);
    if (levels.empty()) continue;
    std::vector<double> heights(mesh.vertices.size());
    for (std::size_t n = 0; n < heights.size(); ++n) heights[n] = mesh.vertices[n][sighting.spot.axis];
    const std::size_t before = mesh.cells.size();
    return slice(mesh, heights, levels, static_cast<std::size_t>(cell_limit / 2)) && mesh.cells.size() > before;
  }
  return false;
}

}  // namespace

void refine_to_spots(fem::SimplexMesh& mesh, const Drive& drive, double unit, double cell_limit, Reporter& reporter) {
  if (!drive.formula.depends_on_place()) return;
  const SpotFinder finder(mesh, drive, unit);
  int slicings_left = 30;
  for (std::vector<Sighting> found; !(found = sightings(mesh, finder, drive)).empty();) {
    if (slicings_left-- > 0 && slice_along_strip(mesh, finder, found, cell_limit)) continue;
    std::vector<int> cells;
    std::map<int, int> axes;
    for (const Sighting& sighting : found)
      if (axes.emplace(sighting.cell, sighting.spot.axis).second) cells.push_back(sighting.cell);
    fem::SimplexMesh finer = mesh;
    refine_cells(finer, cells, [&](int cell, int from, int to) {
      const std::array<int, 4>& corners = mesh.cells[cell].vertices;
      return std::abs((mesh.vertices[corners.at(from)] - mesh.vertices[corners.at(to)])[axes.at(cell)]);
    });
    if (static_cast<double>(finer.cells.size()) > cell_limit)
      return reporter.warn(fmt::format(
          "{} has a feature too narrow for the mesh, which may miss it: allow more with --max-unknowns, or widen it",
          drive.formula.name()));
    mesh = std::move(finer);
  }
}

}  // namespace viscoheat
