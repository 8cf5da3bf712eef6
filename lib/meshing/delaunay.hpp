// A Delaunay triangulation that grows one point at a time.
#pragma once

#include <unordered_map>

#include "meshing/outline.hpp"

namespace viscoheat::fem {

class Delaunay {
 public:
  /// Starts with a frame of four points, far around the square with this centre and half-width.
  Delaunay(const Point& centre, double reach);

  /// Returns the index of the point; that of an earlier one if they coincide, or −1 outside the frame.
  int insert(const Point& point);

  const std::vector<Point>& points() const { return points_; }
  /// The third corner of the triangle on the left of the edge from `a` to `b`; −1 if there is none.
  int apex(int a, int b) const;

  /// Starts the search for the next point at this edge, if there is one. Through a sliver the walk would be long.
  void search_from(int a, int b);

 private:
  using Triangle = std::array<int, 3>;

  void add(const Triangle& triangle);
  void remove(const Triangle& triangle);
  std::optional<Triangle> locate(const Point& point) const;
  bool in_circumcircle(const Triangle& triangle, const Point& point) const;

  std::vector<Point> points_;
  std::unordered_map<long, int> apexes_;
  Triangle newest_ = {};
  double reach_;
};

}  // namespace viscoheat::fem
