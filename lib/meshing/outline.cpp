#include "meshing/outline.hpp"

#include <algorithm>

#include "core/constants.hpp"
#include "core/error.hpp"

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
        fail("{} crosses or touches {}, near ({:g})", loop.name, other >= first_edge ? "itself" : loops_[b.loop].name,
             fmt::join(a.start, ", "));
    }
  const int last = static_cast<int>(loops_.size()) - 1;
  for (std::size_t n = 0; n < first_edge; ++n) {
    const int other = edges_[n].loop;
    if (n > 0 && edges_[n - 1].loop == other) continue;
    if (encloses(other, edges_.back().start) != (other == 0) || encloses(last, edges_[n].start))
      fail("{} must lie {} {}", loop.name, other == 0 ? "inside" : "apart from", loops_[other].name);
  }
}

bool Outline::encloses(int loop, const Point& point) const {
  if (const std::optional<Circle>& circle = loops_[loop].circle)
    return (point - circle->centre).norm() < circle->radius;
  bool inside = false;
  for (const Edge& edge : edges_)
    if (edge.loop == loop && (edge.start.y() > point.y()) != (edge.end.y() > point.y()) &&
        (turn(edge.start, edge.end, point) > 0) == (edge.end.y() > point.y()))
      inside = !inside;
  return inside;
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
    fail("the segment from ({:g}) to ({:g}) is not on the outline", fmt::join(start, ", "), fmt::join(end, ", "));
}

void Outline::tag_loop(const std::string& name, int tag) {
  if (std::none_of(loops_.begin(), loops_.end(), [&](const Loop& loop) { return loop.name == name; }))
    fail("there is no {}", name);
  for (Edge& edge : edges_)
    if (loops_[edge.loop].name == name) set_tag(edge, tag);
}

double Outline::area() const {
  double twice = 0;
  for (const Edge& edge : edges_) twice += turn(edges_.front().start, edge.start, edge.end);
  return twice / 2;
}

Point Circle::nearest(const Point& point) const { return centre + radius * (point - centre).normalized(); }

}  // namespace viscoheat::fem
