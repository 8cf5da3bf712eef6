// A plane device, or a slice of a solid one, as triangles on which fields can be drawn.
#pragma once

#include <Eigen/SparseCore>

#include "plot/figures.hpp"
#include "solution/solution.hpp"

namespace viscoheat::plot {

/// Fields are given by their values at the solution's nodes. Coordinates come out in `unit`.
class Surface {
 public:
  Surface(const Solution& solution, const std::optional<Slice>& slice, double unit);

  /// The device's axes that are horizontal and vertical here.
  const std::array<int, 2>& axes() const { return axes_; }

  Series image(const Eigen::VectorXd& field) const;
  Series outline() const;
  /// The least and the greatest value there.
  std::pair<double, double> range_on_outline(const Eigen::VectorXd& field) const;
  Series contours(const Eigen::VectorXd& field, const std::vector<double>& levels) const;
  /// Arrows of one length, on a grid.
  Series directions(const Eigen::VectorXd& horizontal, const Eigen::VectorXd& vertical) const;

 private:
  std::vector<std::pair<int, int>> outer_edges() const;
  void cut(const Solution& solution, const Slice& slice);
  /// Rows of x, y and the value, on a grid with about `count` cells along the longer side; NaN off the surface.
  std::vector<std::vector<double>> sampled(const Eigen::VectorXd& field, int count) const;

  std::array<int, 2> axes_ = {0, 1};
  Eigen::SparseMatrix<double> from_nodes_;  // interpolates to the corners
  Eigen::Matrix2Xd corners_;
  std::vector<std::array<int, 3>> triangles_;
};

}  // namespace viscoheat::plot
