#include "plot/surface.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"

namespace viscoheat::plot {

Surface::Surface(const Solution& solution, const std::optional<Slice>& slice, double unit) {
  if (solution.dimension == 3) {
    const auto y = solution.nodes.row(1);
    cut(solution, slice.value_or(Slice{1, (y.minCoeff() + y.maxCoeff()) / 2 / solution.unit}));
  } else {
    from_nodes_.resize(solution.nodes.cols(), solution.nodes.cols());
    from_nodes_.setIdentity();
    for (const auto cell : solution.cells.colwise()) triangles_.push_back({cell[0], cell[1], cell[2]});
  }
  corners_ = (from_nodes_ * Eigen::MatrixXd(solution.nodes(axes_, Eigen::all).transpose())).transpose() / unit;
}

void Surface::cut(const Solution& solution, const Slice& slice) {
  axes_ = {slice.axis == 0 ? 1 : 0, slice.axis == 2 ? 1 : 2};
  const Eigen::VectorXd along = solution.nodes.row(slice.axis);
  const double low = along.minCoeff(), high = along.maxCoeff(), nudge = 1e-6 * (high - low),
               wanted = slice.position * solution.unit;
  if (wanted < low - nudge || wanted > high + nudge)
    fail("the slice misses the device, which spans {:g} to {:g} there", low / solution.unit, high / solution.unit);
  const Eigen::VectorXd height = along.array() - std::clamp(wanted, low + nudge, high - nudge);

  std::map<std::pair<int, int>, int> crossings;
  std::vector<Eigen::Triplet<double>> weights;
  const auto crossing = [&](int below, int above) {
    const auto [entry, fresh] = crossings.try_emplace({below, above}, crossings.size());
    const double share = height[below] / (height[below] - height[above]);
    if (fresh) weights.insert(weights.end(), {{entry->second, below, 1 - share}, {entry->second, above, share}});
    return entry->second;
  };
  for (const auto cell : solution.cells.colwise()) {
    std::vector<int> polygon;
    for (const int below : cell)
      for (const int above : cell)
        if (height[below] < 0 && height[above] >= 0) polygon.push_back(crossing(below, above));
    for (std::size_t n = 2; n < polygon.size(); ++n) triangles_.push_back({polygon[n - 2], polygon[n - 1], polygon[n]});
  }
  if (triangles_.empty()) fail("the slice misses the device");
  from_nodes_.resize(static_cast<long>(crossings.size()), solution.nodes.cols());
  from_nodes_.setFromTriplets(weights.begin(), weights.end());
}

std::vector<std::vector<double>> Surface::sampled(const Eigen::VectorXd& field, int count) const {
  const Eigen::VectorXd values = from_nodes_ * field;
  const Eigen::Array2d origin = corners_.rowwise().minCoeff(), extent = corners_.rowwise().maxCoeff().array() - origin;
  const Eigen::Array2i cells = (count * extent / extent.maxCoeff()).ceil().cast<int>().max(2);
  const Eigen::Array2d step = extent / cells.cast<double>();
  std::vector<std::vector<double>> rows;
  for (int j = 0; j < cells[1]; ++j)
    for (int i = 0; i < cells[0]; ++i)
      rows.push_back({origin[0] + (i + 0.5) * step[0], origin[1] + (j + 0.5) * step[1], NAN});
  for (const std::array<int, 3>& triangle : triangles_) {
    Matrix3 corners = Matrix3::Ones();
    corners.topRows<2>() = (corners_(Eigen::all, triangle).array().colwise() - origin).colwise() / step - 0.5;
    const Matrix3 to_weights = corners.inverse();
    const Eigen::Array2i low = corners.topRows<2>().rowwise().minCoeff().array().ceil().cast<int>().max(0);
    const Eigen::Array2i high = corners.topRows<2>().rowwise().maxCoeff().array().floor().cast<int>().min(cells - 1);
    for (int j = low[1]; j <= high[1]; ++j)
      for (int i = low[0]; i <= high[0]; ++i)
        if (const Vector3 weights = to_weights * Vector3(i, j, 1); (weights.array() > -1e-9).all())
          rows[j * cells[0] + i][2] = weights.dot(values(triangle));
  }
  return rows;
}

Series Surface::image(const Eigen::VectorXd& field) const { return {"", Style::image, 0, sampled(field, 420)}; }

std::vector<std::pair<int, int>> Surface::outer_edges() const {
  std::map<std::pair<int, int>, int> uses;
  for (const std::array<int, 3>& triangle : triangles_)
    for (int k = 0; k < 3; ++k) ++uses[std::minmax(triangle.at(k), triangle.at((k + 1) % 3))];
  std::vector<std::pair<int, int>> edges;
  for (const auto& [edge, count] : uses)
    if (count == 1) edges.push_back(edge);
  return edges;
}

Series Surface::outline() const {
  Series lines{"", Style::outline};
  for (const auto& [a, b] : outer_edges())
    lines.rows.insert(lines.rows.end(),
                      {{corners_(0, a), corners_(1, a)}, {corners_(0, b), corners_(1, b)}, {NAN, NAN}});
  return lines;
}

std::pair<double, double> Surface::range_on_outline(const Eigen::VectorXd& field) const {
  const Eigen::VectorXd values = from_nodes_ * field;
  std::pair<double, double> range = {INFINITY, -INFINITY};
  for (const auto& [a, b] : outer_edges())
    range = {std::min({range.first, values[a], values[b]}), std::max({range.second, values[a], values[b]})};
  return range;
}

Series Surface::contours(const Eigen::VectorXd& field, const std::vector<double>& levels) const {
  const Eigen::VectorXd values = from_nodes_ * field;
  Series lines{"", Style::streamlines};
  for (const double level : levels)
    for (const std::array<int, 3>& triangle : triangles_) {
      const std::size_t before = lines.rows.size();
      for (const int below : triangle)
        for (const int above : triangle) {
          if (!(values[below] < level && values[above] >= level)) continue;
          const Eigen::Vector2d point = corners_.col(below) + (level - values[below]) /
                                                                  (values[above] - values[below]) *
                                                                  (corners_.col(above) - corners_.col(below));
          lines.rows.push_back({point.x(), point.y()});
        }
      if (lines.rows.size() > before) lines.rows.push_back({NAN, NAN});
    }
  return lines;
}

Series Surface::directions(const Eigen::VectorXd& horizontal, const Eigen::VectorXd& vertical) const {
  constexpr int count = 18;
  const auto xs = sampled(horizontal, count), ys = sampled(vertical, count);
  const double length = 0.7 * (corners_.rowwise().maxCoeff() - corners_.rowwise().minCoeff()).maxCoeff() / count;
  Series arrows{"", Style::arrows};
  for (std::size_t n = 0; n < xs.size(); ++n) {
    const Eigen::Vector2d arrow = length * Eigen::Vector2d(xs[n][2], ys[n][2]).normalized();
    if (arrow.norm() > 0)
      arrows.rows.push_back({xs[n][0] - arrow.x() / 2, xs[n][1] - arrow.y() / 2, arrow.x(), arrow.y()});
  }
  return arrows;
}

}  // namespace viscoheat::plot
