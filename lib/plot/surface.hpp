// A plane device, or a slice of a solid one, as triangles on which fields can be drawn.
#pragma once

#include "plot/figures.hpp"
#include "solution/solution.hpp"

namespace viscoheat::plot {

/// Fields are given by their values at the solution's nodes. Coordinates come out in `unit`.
class Surface {
 public:
  /// `slice` is used for a solid only.
  Surface(const Solution& solution, const Slice& slice, double unit);

  /// The device's axes that are horizontal and vertical here.
  const std::array<int, 2>& axes() const { return axes_; }

  /// Shows only this part from now on. Fails if it misses the surface.
  void show(const Place& low, const Place& high);
  /// If `rise` is above a few percent of its peak only in a small part, shows that part from now on, and says so.
  bool close_in(const Eigen::VectorXd& rise);
  /// The same if the upper part of its range lies in a spot that is too small to be seen.
  bool close_in_on_spot(const Eigen::VectorXd& rise);

  /// With about `count` cells along the longer side; NaN off the surface.
  Grid sampled(const Eigen::VectorXd& field, int count) const;
  std::vector<std::vector<Place>> outline() const;
  /// The least and the greatest value at the corners that are shown, or on the whole outline.
  Span range(const Eigen::VectorXd& field, bool on_outline) const;
  /// Arrows on a grid. The longest stand for the strongest twentieth, and weak ones, which may be noise, are left out.
  Series arrows(const Eigen::VectorXd& horizontal, const Eigen::VectorXd& vertical) const;

 private:
  /// A point on the edge between two nodes.
  struct Corner {
    int from, to;
    double share;
    Place place = {};

    double of(const Eigen::VectorXd& field) const { return field[from] + share * (field[to] - field[from]); }
  };

  /// The corners of the box in which `rise` is above a level.
  std::array<Place, 2> box_above(const Eigen::VectorXd& rise, double level) const;
  double longer_side() const { return std::max(high_[0] - low_[0], high_[1] - low_[1]); }
  std::vector<std::pair<int, int>> outer_edges() const;
  void cut(const Solution& solution, const Slice& slice);

  std::array<int, 2> axes_ = {0, 1};
  std::vector<Corner> corners_;
  std::vector<std::array<int, 3>> triangles_;
  Place low_ = {INFINITY, INFINITY}, high_ = {-INFINITY, -INFINITY};  // of the part that is shown
};

}  // namespace viscoheat::plot
