// The films and narrow channels of an outline: straight edges that face each other from close by.
//
// If each vertex on one side has a partner straight across, the gap is bridged by right-angled triangles. However
// stretched those are, finite elements work well on them.
#pragma once

#include "meshing/outline.hpp"

namespace viscoheat::fem {

class ThinGaps {
 public:
  /// Finds the gaps that are narrower than `widest`, and many times as long as they are wide.
  ThinGaps(const Outline& outline, double widest);

  /// The edges that face a point of `edge`, each with its point straight across.
  std::vector<std::pair<std::size_t, Point>> feet_of(std::size_t edge, const Point& point) const;

  /// Whether the triangle on a part of `edge` has its apex on the far side of a gap, and is nearly right-angled or
  /// acute.
  bool bridges(std::size_t edge, const Point& start, const Point& end, const Point& apex) const;

 private:
  const std::vector<Outline::Edge>& edges_;
  double widest_;
  std::vector<std::vector<std::size_t>> facing_;
};

}  // namespace viscoheat::fem
