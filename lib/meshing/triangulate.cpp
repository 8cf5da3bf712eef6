#include "meshing/triangulate.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "meshing/delaunay.hpp"
#include "meshing/thin_gaps.hpp"

namespace viscoheat::fem {
namespace {

constexpr int arc_order = 6;  // of the polynomials that stand for circles
constexpr std::size_t max_mesher_points = 50000;

Eigen::AlignedBox2d box_of(const Outline& outline, std::optional<int> tag = std::nullopt) {
  Eigen::AlignedBox2d box;
  for (const Outline::Edge& edge : outline.edges())
    if (!tag || edge.tag == *tag) box.extend(edge.start).extend(edge.end);
  return box;
}

class Mesher {
 public:
  Mesher(const Outline& outline, double size, const std::vector<std::pair<int, int>>& periodic)
      : outline_(outline),
        size_(size),
        gaps_(outline, size / 6),
        delaunay_(box_of(outline).center(), box_of(outline).diagonal().norm()) {
    for (const auto& [from, to] : periodic) {
      const Point shift = box_of(outline, to).center() - box_of(outline, from).center();
      twins_[from] = {to, shift};
      twins_[to] = {from, -shift};
    }
    for (const Outline::Edge& edge : outline.edges()) {
      segments_.push_back(
          {delaunay_.insert(edge.start), delaunay_.insert(edge.end), edge.loop, edge.tag, segments_.size()});
      smallest_ = std::min(smallest_, (edge.end - edge.start).norm() / 8);
    }
    corners_ = static_cast<int>(delaunay_.points().size());
    for (std::size_t edge = 0; edge < outline.edges().size(); ++edge)
      for (const Point& end : {outline.edges()[edge].start, outline.edges()[edge].end}) split_partners(edge, end);
    do mend_segments();
    while (improve_triangles());
  }

  SimplexMesh mesh() const {
    SimplexMesh mesh(2, arc_order);
    for (const Point& point : delaunay_.points()) mesh.vertices.emplace_back(point.x(), point.y(), 0);
    std::map<std::array<int, 3>, int> tags;
    std::map<std::pair<int, int>, Circle> arcs;
    for (const Segment& segment : segments_) {
      if (segment.tag != interior)
        tags[{-1, std::min(segment.start, segment.end), std::max(segment.start, segment.end)}] = segment.tag;
      if (const auto& circle = outline_.loops()[segment.loop].circle)
        for (const auto& side : sides_of(segment)) arcs.emplace(side, *circle);
    }
    for (const Triangle& triangle : inside()) {
      Cell& cell = mesh.cells.emplace_back(Cell{{triangle[0], triangle[1], triangle[2]}});
      cell.region = outline_.region_at((at(triangle[0]) + at(triangle[1]) + at(triangle[2])) / 3);
      for (int k = 0; k < 3; ++k)
        if (const auto arc = arcs.find({triangle.at(k), triangle.at((k + 1) % 3)}); arc != arcs.end())
          bend(mesh, cell, k, arc->second);
    }
    tag_boundary(mesh, tags);
    return mesh;
  }

 private:
  using Triangle = std::array<int, 3>;
  struct Segment {
    int start, end, loop, tag;
    std::size_t edge;  // of the outline
  };
  /// A segment in the direction that has a triangle on its left.
  using Side = std::pair<int, int>;

  static std::vector<Side> sides_of(const Segment& segment) {
    if (segment.tag != interior) return {{segment.start, segment.end}};
    return {{segment.start, segment.end}, {segment.end, segment.start}};
  }

  const Point& at(int vertex) const { return delaunay_.points()[vertex]; }
  double length(const Segment& segment) const { return (at(segment.end) - at(segment.start)).norm(); }
  bool encroaches(const Point& point, const Segment& segment) const {
    return (at(segment.start) - point).dot(at(segment.end) - point) < 0;
  }

  int insert(const Point& point) {
    if (delaunay_.points().size() > max_mesher_points)
      fail("the outline needs more than {} mesh points: its parts are too thin or too close, or mesh_size is too small",
           max_mesher_points);
    return delaunay_.insert(point);
  }

  void split_at(std::size_t index, const Point& point) {
    Segment second = segments_[index];
    delaunay_.search_from(second.start, second.end);
    const int vertex = insert(point);
    if (vertex < 0 || vertex == second.start || vertex == second.end)
      fail("the outline cannot be meshed near ({})", listed(point, ", ", "{:g}"));
    second.start = segments_[index].end = vertex;
    segments_.push_back(second);
  }

  /// Splits the segment that `is_wanted` and holds the point, unless one of its ends is within `near` of it.
  template <typename Wanted>
  void split_where(const Point& point, double near, const Wanted& is_wanted) {
    for (std::size_t n = 0; n < segments_.size(); ++n) {
      const Segment segment = segments_[n];
      if (!is_wanted(segment)) continue;
      const double tolerance = 1e-6 * length(segment);
      if (distance_to_segment(point, at(segment.start), at(segment.end)) > tolerance) continue;
      if (std::min((point - at(segment.start)).norm(), (point - at(segment.end)).norm()) <= std::max(near, tolerance))
        return;
      split_at(n, point);
      return split_partners(segment.edge, point);
    }
  }

  /// A vertex of an edge needs one on its periodic twin, and one straight across each thin gap.
  void split_partners(std::size_t edge, const Point& point) {
    if (const auto twin = twins_.find(outline_.edges()[edge].tag); twin != twins_.end())
      split_where(point + twin->second.second, 0,
                  [&](const Segment& other) { return other.tag == twin->second.first; });
    for (const auto& foot : gaps_.feet_of(edge, point))
      split_where(foot.second, 0.3 * (foot.second - point).norm(),
                  [&](const Segment& other) { return other.edge == foot.first; });
  }

  /// Next to a corner, at a power of two from it: two edges at a sharp angle then stop encroaching on each other.
  void split(std::size_t index) {
    const Segment segment = segments_[index];
    const auto& circle = outline_.loops()[segment.loop].circle;
    const auto [corner, other] = std::minmax(segment.start, segment.end);
    const bool at_corner = !circle && corner < corners_ && other >= corners_;
    const double share =
        at_corner ? size_ * std::exp2(std::round(std::log2(length(segment) / 2 / size_))) / length(segment) : 0.5;
    const Point point = at(corner) + share * (at(other) - at(corner));
    split_at(index, circle ? circle->nearest(point) : point);
    split_partners(segment.edge, point);
  }

  /// Whether the triangle on a side of a segment is there, is not obtuse at its apex, and has room for an arc to bulge.
  bool sound(const Segment& segment, const Side& side) const {
    const int apex = delaunay_.apex(side.first, side.second);
    if (apex < 0 || length(segment) >= 1.3 * size_) return false;
    const Point &start = at(side.first), &end = at(side.second);
    if (encroaches(at(apex), segment)) return gaps_.bridges(segment.edge, start, end, at(apex));
    const auto& circle = outline_.loops()[segment.loop].circle;
    // An apex on the same circle stays there however often the arc is split. Its thin triangle is improved later.
    return !circle || (circle->nearest(at(apex)) - at(apex)).norm() < 1e-9 * circle->radius ||
           turn(start, end, at(apex)) > std::pow(length(segment), 3) / circle->radius;
  }

  void mend_segments() {
    for (bool changed = true; std::exchange(changed, false);)
      for (std::size_t n = 0; n < segments_.size(); ++n) {
        const std::vector<Side> sides = sides_of(segments_[n]);
        if (std::all_of(sides.begin(), sides.end(), [&](const Side& side) { return sound(segments_[n], side); }))
          continue;
        split(n);
        changed = true;
      }
  }

  /// The triangles that can be reached from the left of the segments without crossing one.
  std::vector<Triangle> inside() const {
    std::set<std::pair<int, int>> closed;
    std::vector<std::pair<int, int>> open;
    for (const Segment& segment : segments_) {
      if (segment.tag == interior) continue;
      closed.emplace(segment.end, segment.start);
      open.emplace_back(segment.start, segment.end);
    }
    std::vector<Triangle> triangles;
    for (std::size_t next = 0; next < open.size(); ++next) {
      const auto [a, b] = open[next];
      if (closed.contains({a, b})) continue;
      const int c = delaunay_.apex(a, b);
      if (c < 0) fail("the outline cannot be meshed: is a hole too close to a wall?");
      triangles.push_back({a, b, c});
      closed.insert({{a, b}, {b, c}, {c, a}});
      open.insert(open.end(), {{c, b}, {a, c}});
    }
    return triangles;
  }

  /// Puts a point at the centre of the circle of each triangle that is too large or too thin.
  bool improve_triangles() {
    constexpr double worst_shape = 1.3;  // radius over shortest edge; the angles are then 22° or more
    const std::size_t before = delaunay_.points().size();
    std::set<Side> bridges;
    for (const Segment& segment : segments_)
      for (const auto& [a, b] : sides_of(segment))
        if (const int c = delaunay_.apex(a, b); gaps_.bridges(segment.edge, at(a), at(b), at(c)))
          bridges.insert({{a, b}, {b, c}, {c, a}});
    for (const auto& [a, b, c] : inside()) {
      if (delaunay_.apex(a, b) != c || bridges.contains({a, b})) continue;
      const Point u = at(b) - at(a), v = at(c) - at(a), w = u.squaredNorm() * v - v.squaredNorm() * u;
      const Point radius = Point(w.y(), -w.x()) / (2 * turn(at(a), at(b), at(c))), centre = at(a) + radius;
      const double shortest = std::min({u.norm(), v.norm(), (u - v).norm()});
      if (radius.norm() < 0.8 * size_ && (radius.norm() < worst_shape * shortest || shortest < smallest_)) continue;
      const auto near = std::find_if(segments_.begin(), segments_.end(),
                                     [&](const Segment& segment) { return encroaches(centre, segment); });
      if (near == segments_.end())
        insert(centre);
      else
        split(near - segments_.begin());
    }
    return delaunay_.points().size() > before;
  }

  /// Moves the edge from vertex `first` to the next onto a circle, and blends the move smoothly into the cell.
  void bend(const SimplexMesh& mesh, Cell& cell, int first, const Circle& circle) const {
    const int second = (first + 1) % 3;
    const Point start = at(cell.vertices.at(first)), end = at(cell.vertices.at(second));
    Eigen::Matrix3Xd curve(3, mesh.geometry.size());
    for (int node = 0; node < curve.cols(); ++node) {
      const Barycentric point = mesh.geometry.point(node);
      curve.col(node) = mesh.position(cell, point);
      if (point[first] * point[second] == 0) continue;
      const double along = (1 + point[second] - point[first]) / 2;
      const Point chord = start + along * (end - start);
      curve.col(node).head<2>() +=
          point[first] * point[second] / (along * (1 - along)) * (circle.nearest(chord) - chord);
    }
    cell.curve = curve;
  }

  const Outline& outline_;
  double size_, smallest_ = INFINITY;
  ThinGaps gaps_;
  Delaunay delaunay_;
  int corners_ = 0;  // the vertices below this index are the outline's own
  std::vector<Segment> segments_;
  std::map<int, std::pair<int, Point>> twins_;  // by tag: the twin's tag, and the way to it
};

}  // namespace

SimplexMesh triangulate(const Outline& outline, double size, const std::vector<std::pair<int, int>>& periodic) {
  if (outline.area() > static_cast<double>(max_mesher_points) * size * size)
    fail("a mesh_size of {:g} would need more than {} mesh points", size, max_mesher_points);
  return Mesher(outline, size, periodic).mesh();
}

}  // namespace viscoheat::fem
