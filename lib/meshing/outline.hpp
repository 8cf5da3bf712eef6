// The boundary of a plane region: polygons and circles, with tags on their parts, and the borders of regions inside.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

using Point = Eigen::Vector2d;

inline constexpr std::size_t max_outline_edges = 10000;

/// Twice the area of a triangle, positive if it runs anticlockwise.
inline double turn(const Point& a, const Point& b, const Point& c) {
  return (b - a).x() * (c - a).y() - (b - a).y() * (c - a).x();
}

double distance_to_segment(const Point& point, const Point& start, const Point& end);

struct Circle {
  Point centre;
  double radius;

  Point nearest(const Point& point) const;
};

/// The first loop that is added is the outer one, and the others are holes.
class Outline {
 public:
  /// The inside is on its left. The border of a region has the tag `interior`, and the inside on both sides.
  struct Edge {
    Point start, end;
    int loop;
    int tag = unnamed;
  };
  struct Loop {
    std::string name;  // for messages
    std::optional<Circle> circle;
    std::vector<Point> corners = {};
  };

  /// Each fails if the loop crosses or touches itself or another, or is a hole that is not inside the region.
  void add_polygon(std::vector<Point> corners, const std::string& name);
  void add_circle(const Circle& circle, const std::string& name);

  /// Each fails if the part is not on the outline, or has a tag already.
  void tag_segment(const Point& start, const Point& end, int tag);
  void tag_loop(const std::string& name, int tag);

  /// Regions come after all holes and tags, and count from 1. A polygon may run along other edges and across holes,
  /// but nothing may touch a circle. Each fails if the region reaches outside the outer loop.
  void add_region(std::vector<Point> corners, const std::string& name);
  void add_region(const Circle& circle, const std::string& name);
  /// The region that holds a point; 0 for none. Fails if two do.
  int region_at(const Point& point) const;

  const std::vector<Edge>& edges() const { return edges_; }
  const std::vector<Loop>& loops() const { return loops_; }
  double area() const;

 private:
  void add_loop(std::vector<Point> corners, Loop loop);
  void check_last_loop(std::size_t first_edge) const;
  void add_border(const Point& start, const Point& end);
  void add_border_piece(const Point& start, const Point& end);
  void cut_at(const Point& point);

  std::vector<Edge> edges_;
  std::vector<Loop> loops_;
  std::size_t regions_ = 0;  // the last loops are theirs
  double tolerance_ = 0;     // points closer than this are the same
};

}  // namespace viscoheat::fem
