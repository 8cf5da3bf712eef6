#include "plot/grid.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "algebra/interpolation.hpp"

namespace viscoheat::plot {
namespace {

constexpr int smooth_cells = 240;

/// A crossing is named by its edge of the grid: twice the index of the edge's first cell, plus 1 if it runs along y.
Place crossing(const Grid& grid, long edge, double level) {
  const int i = static_cast<int>(edge / 2 % grid.cells[0]), j = static_cast<int>(edge / 2 / grid.cells[0]),
            up = static_cast<int>(edge % 2);
  const double share = (level - grid(i, j)) / (grid(i + 1 - up, j + up) - grid(i, j));
  return grid.at(i + (1 - up) * share, j + up * share);
}

using Rows = std::vector<std::vector<double>>;

/// The centre of mass of each row. One that is all zero takes that of a neighbour.
std::vector<double> ridge_centres(const std::vector<double>& xs, const Rows& rows) {
  std::vector<double> centres;
  for (const std::vector<double>& row : rows)
    centres.push_back(std::inner_product(xs.begin(), xs.end(), row.begin(), 0.0) / std::reduce(row.begin(), row.end()));
  const auto known = std::find_if(centres.begin(), centres.end(), [](double x) { return std::isfinite(x); });
  double last = known == centres.end() ? 0 : *known;
  for (double& centre : centres) last = centre = std::isfinite(centre) ? centre : last;
  return centres;
}

}  // namespace

Grid smooth_grid(const std::vector<double>& xs, const std::vector<double>& ys,
                 const std::function<double(std::size_t, std::size_t)>& value, bool ridge) {
  const auto margin = [](const std::vector<double>& axis) { return axis.size() == 1 ? 0.04 : 0; };
  Grid grid{{xs.front() - margin(xs), ys.front() - margin(ys)},
            {xs.back() + margin(xs), ys.back() + margin(ys)},
            {smooth_cells, smooth_cells},
            std::vector<double>(static_cast<std::size_t>(smooth_cells) * smooth_cells)};
  Rows rows(ys.size());
  for (std::size_t j = 0; j < ys.size(); ++j)
    for (std::size_t i = 0; i < xs.size(); ++i) rows[j].push_back(value(i, j));
  const std::vector<double> centres = ridge ? ridge_centres(xs, rows) : std::vector<double>(ys.size());
  std::vector<double> column(ys.size());
  for (int j = 0; j < smooth_cells; ++j) {
    const double y = grid.at(0, j)[1], centre = monotone_cubic(ys, centres, y);
    const long above = std::upper_bound(ys.begin(), ys.end(), y) - ys.begin();
    for (int i = 0; i < smooth_cells; ++i) {
      // The cubic in y reads only two rows on each side.
      for (long n = std::max(above - 2, 0L); n < std::min(above + 2, std::ssize(ys)); ++n)
        column[n] =
            monotone_cubic(xs, rows[n], std::clamp(grid.at(i, j)[0] - centre + centres[n], xs.front(), xs.back()));
      grid(i, j) = monotone_cubic(ys, column, y);
    }
  }
  return grid;
}

// Marching squares. Each piece has the higher values on its left, so the pieces chain up in one direction.
std::vector<std::vector<Place>> contour_lines(const Grid& grid, double level) {
  std::map<long, long> next, previous;
  for (int j = 0; j + 1 < grid.cells[1]; ++j)
    for (int i = 0; i + 1 < grid.cells[0]; ++i) {
      const std::array<double, 4> corners = {grid(i, j), grid(i + 1, j), grid(i + 1, j + 1), grid(i, j + 1)};
      if (std::isnan(corners[0] + corners[1] + corners[2] + corners[3])) continue;
      const long first = 2 * (static_cast<long>(j) * grid.cells[0] + i);
      const std::array<long, 4> edges = {first, first + 3, first + 2L * grid.cells[0], first + 1};
      const auto above = [&](int corner) { return corners.at(corner % 4) >= level; };
      for (int from = 0; from < 4; ++from) {
        if (!above(from) || above(from + 1)) continue;
        int to = from + 1;
        while (!above(to + 1)) ++to;
        next[edges.at(from)] = edges.at(to % 4);
        previous[edges.at(to % 4)] = edges.at(from);
      }
    }
  std::vector<std::vector<Place>> lines;
  while (!next.empty()) {
    const long any = next.begin()->first;
    long edge = any;
    while (previous.contains(edge) && previous[edge] != any) edge = previous[edge];
    std::vector<Place>& line = lines.emplace_back(1, crossing(grid, edge, level));
    while (next.contains(edge)) line.push_back(crossing(grid, edge = next.extract(edge).mapped(), level));
  }
  return lines;
}

}  // namespace viscoheat::plot
