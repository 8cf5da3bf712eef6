#include "meshing/outline.hpp"

#include <algorithm>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat::fem {
namespace {

constexpr int arcs_of_circle = 16;

double distance_between(const Outline::Edge& a, const Outline::Edge& b) {
  if (turn(a.start, a.end, b.start) * turn(a.start, a.end, b.end) < 0 &&
      turn(b.start, b.end, a.start) * turn(b.start, b.end, a.end) < 0)
    return 0;
  return std::min({distance_to_segment(a.start, b.start, b.end), distance_to_segment(a.end, b.start, b.end),
                   distance_to_segment(b.start, a.start, a.end), distance_to_segment(b.end, a.start, a.end)});
}

/// How far the edge keeps from a circle; negative if it crosses.
double clearance(const Circle& circle, const Outline::Edge& edge) {
  const double farthest = std::max((edge.start - circle.centre).norm(), (edge.end - circle.centre).norm());
  return std::max(distance_to_segment(circle.centre, edge.start, edge.end) - circle.radius, circle.radius - farthest);
}

double clearance(const Circle& a, const Circle& b) {
  const double apart = (a.centre - b.centre).norm();
  return std::max(apart - a.radius - b.radius, std::abs(a.radius - b.radius) - apart);
}

bool encloses(const Outline::Loop& loop, const Point& point) {
  if (loop.circle) return (point - loop.circle->centre).norm() < loop.circle->radius;
  bool inside = false;
  for (std::size_t n = 0; n < loop.corners.size(); ++n) {
    const Point &start = loop.corners[n], &end = loop.corners[(n + 1) % loop.corners.size()];
    if ((start.y() > point.y()) != (end.y() > point.y()) && (turn(start, end, point) > 0) == (end.y() > point.y()))
      inside = !inside;
  }
  return inside;
}

void set_tag(Outline::Edge& edge, int tag) {
  if (edge.tag != unnamed) fail("it overlaps an earlier boundary");
  edge.tag = tag;
}

}  // namespace

double distance_to_segment(const Point& point, const Point& start, const Point& end) {
  const double along = std::clamp((point - start).dot(end - start) / (end - start).squaredNorm(), 0.0, 1.0);
  return (start + along * (end - start) - point).norm();
}

void Outline::add_polygon(std::vector<Point> corners, const std::string& name) {
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  if (corners.size() < 3) fail("{} needs three or more different corners", name);
  add_loop(std::move(corners), {name, std::nullopt});
}

void Outline::add_circle(const Circle& circle, const std::string& name) {
  if (!(circle.radius > 10 * tolerance_)) fail("the radius of {} is too small", name);
  std::vector<Point> corners(arcs_of_circle);
  for (int n = 0; n < arcs_of_circle; ++n)
    corners[n] = circle.centre +
                 circle.radius * Point(std::cos(2 * pi * n / arcs_of_circle), std::sin(2 * pi * n / arcs_of_circle));
  add_loop(std::move(corners), {name, circle});
}

void Outline::add_loop(std::vector<Point> corners, Loop loop) {
  if (edges_.size() + corners.size() > max_outline_edges)
    fail("the outline may have at most {} edges, with {} for a circle", max_outline_edges, arcs_of_circle);
  double area = 0;
  for (std::size_t n = 1; n < corners.size(); ++n) {
    area += turn(corners[0], corners[n - 1], corners[n]);
    if (loops_.empty()) tolerance_ = std::max(tolerance_, 1e-7 * (corners[n] - corners[0]).norm());
  }
  if ((area > 0) != loops_.empty()) std::reverse(corners.begin(), corners.end());
  const std::size_t first = edges_.size();
  for (std::size_t n = 0; n < corners.size(); ++n)
    edges_.push_back({corners[n], corners[(n + 1) % corners.size()], static_cast<int>(loops_.size())});
  loop.corners = std::move(corners);
  loops_.push_back(std::move(loop));
  check_last_loop(first);
}

void Outline::check_last_loop(std::size_t first_edge) const {
  const Loop& loop = loops_.back();
  for (std::size_t n = first_edge; n < edges_.size(); ++n)
    for (std::size_t other = 0; other < (loop.circle ? first_edge : n); ++other) {
      const Edge &a = edges_[n], &b = edges_[other];
      const std::optional<Circle>& circle = loops_[b.loop].circle;
      double gap = loop.circle ? (circle ? clearance(*loop.circle, *circle) : clearance(*loop.circle, b))
                               : (circle ? clearance(*circle, a) : distance_between(a, b));
      // Neighbours share a corner, and must not fold back onto each other.
      if (other >= first_edge && other + 1 == n)
        gap = std::min(distance_to_segment(a.end, b.start, b.end), distance_to_segment(b.start, a.start, a.end));
      else if (other == first_edge && n + 1 == edges_.size())
        gap = std::min(distance_to_segment(a.start, b.start, b.end), distance_to_segment(b.end, a.start, a.end));
      if (!(gap > tolerance_))
        fail("{} crosses or touches {}, near ({})", loop.name, other >= first_edge ? "itself" : loops_[b.loop].name,
             listed(a.start, ", ", "{:g}"));
    }
  for (std::size_t n = 0; n < first_edge; ++n) {
    const int other = edges_[n].loop;
    if (n > 0 && edges_[n - 1].loop == other) continue;
    if (encloses(loops_[other], edges_.back().start) != (other == 0) || encloses(loop, edges_[n].start))
      fail("{} must lie {} {}", loop.name, other == 0 ? "inside" : "apart from", loops_[other].name);
  }
}

void Outline::add_region(std::vector<Point> corners, const std::string& name) {
  Outline alone;
  alone.add_polygon(std::move(corners), name);
  loops_.push_back(alone.loops_.front());
  ++regions_;
  for (const Edge& edge : alone.edges_) add_border(edge.start, edge.end);
}

void Outline::add_region(const Circle& circle, const std::string& name) {
  Outline alone;
  alone.add_circle(circle, name);
  for (const Edge& edge : edges_)
    if (const Loop& other = loops_[edge.loop];
        !((other.circle ? clearance(circle, *other.circle) : clearance(circle, edge)) > tolerance_))
      fail("{} is a circle, and must not cross or touch {}", name, other.name);
  loops_.push_back(alone.loops_.front());
  ++regions_;
  for (const Edge& edge : alone.edges_) add_border_piece(edge.start, edge.end);
}

// The border and the edges that it meets are cut at each other's ends and crossings.
void Outline::add_border(const Point& start, const Point& end) {
  std::vector<Point> stops = {start, end};
  for (const Edge& edge : edges_) {
    if (const Loop& other = loops_[edge.loop]; other.circle) {
      if (clearance(*other.circle, Edge{start, end, 0}) > tolerance_) continue;
      fail("{} must not cross or touch {}, which is a circle", loops_.back().name, other.name);
    }
    const std::size_t before = stops.size();
    for (const Point& corner : {edge.start, edge.end})
      if (distance_to_segment(corner, start, end) < 10 * tolerance_) stops.push_back(corner);
    const double left = turn(edge.start, edge.end, start), right = turn(edge.start, edge.end, end);
    const double clear = 10 * tolerance_ * (edge.end - edge.start).norm();
    if (stops.size() == before && std::min(std::abs(left), std::abs(right)) > clear &&
        distance_between(edge, {start, end, 0}) == 0)
      stops.emplace_back(start + left / (left - right) * (end - start));
  }
  for (Point& stop : stops) {
    cut_at(stop);
    for (const Edge& edge : edges_)
      for (const Point& corner : {edge.start, edge.end})
        if ((corner - stop).norm() <= 10 * tolerance_) stop = corner;
  }
  std::sort(stops.begin(), stops.end(), [&](const Point& a, const Point& b) { return (b - a).dot(end - start) > 0; });
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
  if (stops.size() < 2)
    fail("{} has an edge below a millionth of the device, which is too short to mesh", loops_.back().name);
  for (std::size_t n = 1; n < stops.size(); ++n) add_border_piece(stops[n - 1], stops[n]);
}

void Outline::add_border_piece(const Point& start, const Point& end) {
  for (const Edge& edge : edges_)
    if ((edge.start == start && edge.end == end) || (edge.start == end && edge.end == start)) return;
  const Point middle = (start + end) / 2;
  if (!encloses(loops_.front(), middle))
    fail("{} reaches outside the device, near ({}): the outline must hold every region", loops_.back().name,
         listed(middle, ", ", "{:g}"));
  for (std::size_t hole = 1; hole + regions_ < loops_.size(); ++hole)
    if (encloses(loops_[hole], middle)) return;
  if (edges_.size() >= max_outline_edges)
    fail("the outline and the regions may have at most {} edges", max_outline_edges);
  edges_.push_back({start, end, static_cast<int>(loops_.size()) - 1, interior});
}

int Outline::region_at(const Point& point) const {
  const std::size_t before = loops_.size() - regions_ - 1;
  std::size_t found = 0;
  for (std::size_t region = 1; region <= regions_; ++region) {
    if (!encloses(loops_[before + region], point)) continue;
    if (found > 0)
      fail("{} and {} overlap, near ({}): each place can be in one region only", loops_[before + found].name,
           loops_[before + region].name, listed(point, ", ", "{:g}"));
    found = region;
  }
  return static_cast<int>(found);
}

void Outline::cut_at(const Point& point) {
  for (auto edge = edges_.begin(); edge != edges_.end(); ++edge)
    if (!loops_[edge->loop].circle && distance_to_segment(point, edge->start, edge->end) < 10 * tolerance_ &&
        std::min((point - edge->start).norm(), (point - edge->end).norm()) > 10 * tolerance_) {
      Edge first = *edge;
      first.end = edge->start = point;
      edges_.insert(edge, first);
      return;
    }
}

void Outline::tag_segment(const Point& start, const Point& end, int tag) {
  cut_at(start);
  cut_at(end);
  double covered = 0;
  for (Edge& edge : edges_)
    if (!loops_[edge.loop].circle && distance_to_segment(edge.start, start, end) < 10 * tolerance_ &&
        distance_to_segment(edge.end, start, end) < 10 * tolerance_) {
      set_tag(edge, tag);
      covered += (edge.end - edge.start).norm();
    }
  if (covered == 0 || std::abs(covered - (end - start).norm()) > 30 * tolerance_)
    fail("the segment from ({}) to ({}) is not on the outline", listed(start, ", ", "{:g}"), listed(end, ", ", "{:g}"));
}

void Outline::tag_loop(const std::string& name, int tag) {
  if (std::none_of(loops_.begin(), loops_.end(), [&](const Loop& loop) { return loop.name == name; }))
    fail("there is no {}", name);
  for (Edge& edge : edges_)
    if (loops_[edge.loop].name == name) set_tag(edge, tag);
}

double Outline::area() const {
  double twice = 0;
  for (const Edge& edge : edges_)
    if (edge.tag != interior) twice += turn(edges_.front().start, edge.start, edge.end);
  return twice / 2;
}

Point Circle::nearest(const Point& point) const { return centre + radius * (point - centre).normalized(); }

}  // namespace viscoheat::fem
