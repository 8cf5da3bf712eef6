// Values on an even grid, which a map shows in colour, and their contours.
#pragma once

#include <array>
#include <functional>
#include <vector>

namespace viscoheat::plot {

using Place = std::array<double, 2>;

/// The values stand at the middles of the cells, and are NaN where there is nothing to show.
struct Grid {
  Place low = {}, high = {};  // the outer corners
  std::array<int, 2> cells = {};
  std::vector<double> values = {};  // x fastest

  double& operator()(int i, int j) { return values[static_cast<std::size_t>(j) * cells[0] + i]; }
  double operator()(int i, int j) const { return values[static_cast<std::size_t>(j) * cells[0] + i]; }
  double step(int axis) const { return (high.at(axis) - low.at(axis)) / cells.at(axis); }
  /// The position of a cell's middle; the indices may be fractions.
  Place at(double i, double j) const { return {low[0] + (i + 0.5) * step(0), low[1] + (j + 0.5) * step(1)}; }
};

/// A fine grid through `value(i, j)` at the ascending xs[i] and ys[j]. It is smooth, and has no peaks of its own.
/// Values that are zero but on a slanted `ridge` would show as a row of beads, so between two ys it then follows that.
Grid smooth_grid(const std::vector<double>& xs, const std::vector<double>& ys,
                 const std::function<double(std::size_t, std::size_t)>& value, bool ridge);

/// The lines along which the grid has this value.
std::vector<std::vector<Place>> contour_lines(const Grid& grid, double level);

}  // namespace viscoheat::plot
