#include "plot/grid.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/interpolation.hpp"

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

}  // namespace

Grid smooth_grid(const std::vector<double>& xs, const std::vector<double>& ys,
                 const std::function<double(std::size_t, std::size_t)>& value) {
  const auto margin = [](const std::vector<double>& axis) { return axis.size() == 1 ? 0.04 : 0; };
  Grid grid{{xs.front() - margin(xs), ys.front() - margin(ys)},
            {xs.back() + margin(xs), ys.back() + margin(ys)},
            {smooth_cells, smooth_cells},
            std::vector<double>(static_cast<std::size_t>(smooth_cells) * smooth_cells)};
  std::vector<std::vector<double>> rows(ys.size(), std::vector<double>(xs.size()));
  for (std::size_t n = 0; n < xs.size() * ys.size(); ++n)
    rows[n / xs.size()][n % xs.size()] = value(n % xs.size(), n / xs.size());
  std::vector<double> column(ys.size());
  for (int i = 0; i < smooth_cells; ++i) {
    for (std::size_t j = 0; j < ys.size(); ++j) column[j] = monotone_cubic(xs, rows[j], grid.at(i, 0)[0]);
    for (int j = 0; j < smooth_cells; ++j) grid(i, j) = monotone_cubic(ys, column, grid.at(i, j)[1]);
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
