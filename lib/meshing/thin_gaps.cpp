#include "meshing/thin_gaps.hpp"

#include <algorithm>

namespace viscoheat::fem {
namespace {

/// Whether `other` runs beside `edge`, within 6°, for at least eight times their distance.
bool runs_beside(const Outline::Edge& edge, const Outline::Edge& other, double widest) {
  const double length = (edge.end - edge.start).norm();
  const Point along = (edge.end - edge.start) / length, across(-along.y(), along.x());
  const Point start = other.start - edge.start, span = other.end - other.start;
  if (std::abs(across.dot(span)) > 0.1 * std::abs(along.dot(span))) return false;
  const double from = std::clamp(along.dot(start), 0.0, length), to = std::clamp(along.dot(start + span), 0.0, length);
  const auto gap_at = [&](double place) {
    return std::abs(across.dot(start + (place - along.dot(start)) / along.dot(span) * span));
  };
  const double gap = std::min(gap_at(from), gap_at(to));
  return gap < widest && std::abs(to - from) > 8 * gap + 1e-6 * length;
}

}  // namespace

ThinGaps::ThinGaps(const Outline& outline, double widest)
    : edges_(outline.edges()), widest_(widest), facing_(edges_.size()) {
  const auto straight = [&](std::size_t edge) { return !outline.loops()[edges_[edge].loop].circle; };
  for (std::size_t edge = 0; edge < edges_.size(); ++edge)
    for (std::size_t other = 0; other < edge && straight(edge); ++other)
      if (straight(other) && runs_beside(edges_[edge], edges_[other], widest)) {
        facing_[edge].push_back(other);
        facing_[other].push_back(edge);
      }
}

std::vector<std::pair<std::size_t, Point>> ThinGaps::feet_of(std::size_t edge, const Point& point) const {
  std::vector<std::pair<std::size_t, Point>> feet;
  for (const std::size_t other : facing_[edge]) {
    const Point &start = edges_[other].start, span = edges_[other].end - start;
    const double share = (point - start).dot(span) / span.squaredNorm();
    const Point foot = start + share * span;
    if (share > 0 && share < 1 && (foot - point).norm() < widest_) feet.emplace_back(other, foot);
  }
  return feet;
}

bool ThinGaps::bridges(std::size_t edge, const Point& start, const Point& end, const Point& apex) const {
  constexpr double most_obtuse = -0.35;  // the cosine of 110°
  const double length = (end - start).norm(), height = turn(start, end, apex) / length;
  return height < std::min(widest_, length) &&
         (start - apex).normalized().dot((end - apex).normalized()) > most_obtuse &&
         std::any_of(facing_[edge].begin(), facing_[edge].end(), [&](std::size_t other) {
           return distance_to_segment(apex, edges_[other].start, edges_[other].end) < 1e-3 * height;
         });
}

}  // namespace viscoheat::fem
