#include "plot/surface.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"

namespace viscoheat::plot {

Surface::Surface(const Solution& solution, const Slice& slice, double unit) {
  if (solution.dimension == 3) {
    cut(solution, slice);
  } else {
    for (int node = 0; node < solution.nodes.cols(); ++node) corners_.push_back({node, node, 0});
    for (long n = 0; n < solution.cells.cols(); ++n)
      triangles_.push_back({solution.cells(0, n), solution.cells(1, n), solution.cells(2, n)});
  }
  for (int axis = 0; axis < 2; ++axis) {
    const Eigen::VectorXd coordinate = solution.nodes.row(axes_.at(axis));
    for (Corner& corner : corners_) {
      corner.place.at(axis) = corner.of(coordinate) / unit;
      low_.at(axis) = std::min(low_.at(axis), corner.place.at(axis));
      high_.at(axis) = std::max(high_.at(axis), corner.place.at(axis));
    }
  }
}

void Surface::cut(const Solution& solution, const Slice& slice) {
  axes_ = {slice.axis == 0 ? 1 : 0, slice.axis == 2 ? 1 : 2};
  const Eigen::VectorXd along = solution.nodes.row(slice.axis);
  const double low = along.minCoeff(), high = along.maxCoeff(), nudge = 1e-6 * (high - low),
               wanted = slice.position * solution.unit;
  if (wanted < low - nudge || wanted > high + nudge)
    fail("the slice misses the device, which spans {:g} to {:g} there", low / solution.unit, high / solution.unit);
  const auto height = [&](int node) { return along[node] - std::clamp(wanted, low + nudge, high - nudge); };

  std::map<std::pair<int, int>, int> crossings;
  for (long cell = 0; cell < solution.cells.cols(); ++cell) {
    std::vector<int> polygon;
    for (int n = 0; n < 16; ++n) {
      const int below = solution.cells(n / 4, cell), above = solution.cells(n % 4, cell);
      if (!(height(below) < 0 && height(above) >= 0)) continue;
      const auto [entry, fresh] = crossings.try_emplace({below, above}, corners_.size());
      if (fresh) corners_.push_back({below, above, height(below) / (height(below) - height(above))});
      polygon.push_back(entry->second);
    }
    for (std::size_t n = 2; n < polygon.size(); ++n) triangles_.push_back({polygon[n - 2], polygon[n - 1], polygon[n]});
  }
  if (triangles_.empty()) fail("the slice misses the device");
}

void Surface::show(const Place& low, const Place& high) {
  for (int axis = 0; axis < 2; ++axis) {
    low_.at(axis) = std::max(low_.at(axis), low.at(axis));
    high_.at(axis) = std::min(high_.at(axis), high.at(axis));
    if (!(low_.at(axis) < high_.at(axis))) fail("the window misses the device");
  }
}

std::array<Place, 2> Surface::box_above(const Eigen::VectorXd& rise, double level) const {
  Place low = high_, high = low_;
  for (const Corner& corner : corners_)
    for (int axis = 0; axis < 2 && corner.of(rise) > level; ++axis) {
      low.at(axis) = std::min(low.at(axis), corner.place.at(axis));
      high.at(axis) = std::max(high.at(axis), corner.place.at(axis));
    }
  return {low, high};
}

bool Surface::close_in(const Eigen::VectorXd& rise) {
  const auto [low, high] = box_above(rise, 0.05 * range(rise, false).second);
  const double size = std::max(high[0] - low[0], high[1] - low[1]);
  if (!(size > 0 && size < longer_side() / 4)) return false;
  const Place margin = {std::max(high[0] - low[0], size / 50) / 3, std::max(high[1] - low[1], size / 50) / 3};
  show({low[0] - margin[0], low[1] - margin[1]}, {high[0] + margin[0], high[1] + margin[1]});
  return true;
}

bool Surface::close_in_on_spot(const Eigen::VectorXd& rise) {
  const auto [least, peak] = range(rise, false);
  const auto [low, high] = box_above(rise, std::lerp(least, peak, 0.6));
  const double size = std::max(high[0] - low[0], high[1] - low[1]);
  if (!(size > 0 && size < longer_side() / 25)) return false;
  show({low[0] - size, low[1] - size}, {high[0] + size, high[1] + size});
  return true;
}

Grid Surface::sampled(const Eigen::VectorXd& field, int count) const {
  Grid grid{low_, high_};
  for (int axis = 0; axis < 2; ++axis)
    grid.cells.at(axis) =
        static_cast<int>(std::ceil(count * std::max((high_.at(axis) - low_.at(axis)) / longer_side(), 0.36)));
  grid.values.assign(static_cast<std::size_t>(grid.cells[0]) * grid.cells[1], NAN);
  for (const std::array<int, 3>& triangle : triangles_) {
    std::array<double, 3> x{}, y{};  // in cells
    for (int k = 0; k < 3; ++k) {
      x.at(k) = (corners_[triangle.at(k)].place[0] - low_[0]) / grid.step(0) - 0.5;
      y.at(k) = (corners_[triangle.at(k)].place[1] - low_[1]) / grid.step(1) - 0.5;
    }
    const auto first = [](const std::array<double, 3>& at) {
      return static_cast<int>(std::clamp(std::ceil(std::min({at[0], at[1], at[2]})), 0.0, 1e6));
    };
    const double area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    for (int j = first(y); j < grid.cells[1] && j <= std::max({y[0], y[1], y[2]}); ++j)
      for (int i = first(x); i < grid.cells[0] && i <= std::max({x[0], x[1], x[2]}); ++i) {
        double value = 0;
        for (int k = 0; k < 3; ++k) {
          const int next = (k + 1) % 3, last = (k + 2) % 3;
          const double weight = ((x.at(next) - i) * (y.at(last) - j) - (x.at(last) - i) * (y.at(next) - j)) / area;
          value += weight > -1e-9 ? weight * corners_[triangle.at(k)].of(field) : NAN;
        }
        if (!std::isnan(value)) grid(i, j) = value;
      }
  }
  return grid;
}

std::vector<std::pair<int, int>> Surface::outer_edges() const {
  std::map<std::pair<int, int>, int> uses;
  for (const std::array<int, 3>& triangle : triangles_)
    for (int k = 0; k < 3; ++k) ++uses[std::minmax(triangle.at(k), triangle.at((k + 1) % 3))];
  std::vector<std::pair<int, int>> edges;
  for (const auto& [edge, count] : uses)
    if (count == 1) edges.push_back(edge);
  return edges;
}

std::vector<std::vector<Place>> Surface::outline() const {
  std::vector<std::vector<Place>> lines;
  for (const auto& [a, b] : outer_edges()) lines.push_back({corners_[a].place, corners_[b].place});
  return lines;
}

Span Surface::range(const Eigen::VectorXd& field, bool on_outline) const {
  Span span = {INFINITY, -INFINITY};
  const auto include = [&](const Corner& corner) {
    span = {std::min(span.first, corner.of(field)), std::max(span.second, corner.of(field))};
  };
  if (on_outline) {
    for (const auto& [a, b] : outer_edges())
      for (const int end : {a, b}) include(corners_[end]);
    return span;
  }
  for (const Corner& corner : corners_)
    if (const auto [x, y] = corner.place; x >= low_[0] && x <= high_[0] && y >= low_[1] && y <= high_[1])
      include(corner);
  return span;
}

Series Surface::arrows(const Eigen::VectorXd& horizontal, const Eigen::VectorXd& vertical) const {
  constexpr int count = 16;
  const Grid xs = sampled(horizontal, count), ys = sampled(vertical, count);
  std::vector<double> sizes = {0};
  for (std::size_t n = 0; n < xs.values.size(); ++n)
    if (!std::isnan(xs.values[n])) sizes.push_back(std::hypot(xs.values[n], ys.values[n]));
  std::sort(sizes.begin(), sizes.end());
  const double strong = sizes[sizes.size() * 19 / 20];
  Series series{"", Style::arrows};
  for (int j = 0; j < xs.cells[1]; ++j)
    for (int i = 0; i < xs.cells[0]; ++i) {
      const double size = std::hypot(xs(i, j), ys(i, j));
      if (!(size > 0.02 * strong)) continue;
      const double length =
          0.85 * std::sqrt(std::min(size / strong, 1.0)) / std::hypot(xs(i, j) / xs.step(0), ys(i, j) / xs.step(1));
      const auto [x, y] = xs.at(i, j);
      series.rows.push_back(
          {x - length * xs(i, j) / 2, y - length * ys(i, j) / 2, length * xs(i, j), length * ys(i, j)});
    }
  return series;
}

}  // namespace viscoheat::plot
