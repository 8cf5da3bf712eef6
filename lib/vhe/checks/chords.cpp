#include "vhe/checks/chords.hpp"

#include <algorithm>

namespace viscoheat {
namespace {

/// A straight flight turns in the axes r, z and azimuth of an axisymmetric mesh.
void turn_about_axis(double radius, double lifetimes, Matrix3& vectors) {
  const Eigen::Vector2d reached =
      Eigen::Vector2d(radius + lifetimes * vectors(0, 0), lifetimes * vectors(2, 0)).normalized();
  if (!reached.isZero(0))
    vectors = Matrix3{{reached.x(), 0, reached.y()}, {0, 1, 0}, {-reached.y(), 0, reached.x()}} * vectors;
}

/// Adds the legs from a point on. A flight of too many legs ends as if at a wall.
ChordEnd fly(const SmallCells& cells, const Device& device, const SmallCell* cell, fem::Barycentric point,
             Matrix3 vectors, std::vector<ChordLeg>& legs) {
  constexpr int most_legs = 2000, least_passages = 3;
  constexpr double forgotten = 10;  // lifetimes
  double flown = 0;
  for (int count = 0, passages = 0;; ++count) {
    fem::Barycentric pace;
    int facet = -1;
    double lifetimes = INFINITY;
    for (int k = 0; k < 4; ++k) {
      pace[k] = cell->slopes.col(k).dot(vectors.col(0));
      if (pace[k] < 0 && point[k] < -pace[k] * lifetimes)
        std::tie(facet, lifetimes) = std::pair(k, -point[k] / pace[k]);
    }
    if (facet < 0) return {cell, -1};
    lifetimes = std::max(lifetimes, 0.0);
    const fem::Barycentric end = point + lifetimes * pace;
    legs.push_back({cell, point, end, lifetimes, vectors});
    flown += lifetimes;
    if (device.axisymmetric()) turn_about_axis(cells.position_at(*cell, point).x(), lifetimes, vectors);

    const int tag = cell->tags.at(facet), beyond = cell->beyond.at(facet);
    const bool mirror = beyond < 0 && device.boundary(tag).is_mirror() && !device.boundary(tag).passes_heat();
    if ((beyond < 0 && !mirror) || count == most_legs) return {cell, facet};
    if (tag != fem::interior && ++passages > least_passages && flown > forgotten) return {cell, -1};
    if (mirror) {
      const Vector3 normal = cell->outward(facet);
      if (normal.dot(vectors.col(0)) > 0) vectors -= 2 * normal * (normal.transpose() * vectors).eval();
      point = end;
      continue;
    }
    const Vector3 position =
        cells.position_at(*cell, end) + (tag == fem::interior ? Vector3::Zero() : cells.shift(tag));
    cell = &cells.all()[beyond];
    point = cells.weights_at(*cell, position);
  }
}

}  // namespace

Chord chord_through(const SmallCells& cells, const Device& device, const SmallCell& cell, const fem::Barycentric& point,
                    const Matrix3& vectors) {
  Chord chord;
  chord.first = fly(cells, device, &cell, point, -vectors, chord.legs);
  std::reverse(chord.legs.begin(), chord.legs.end());
  for (ChordLeg& leg : chord.legs) {
    std::swap(leg.start, leg.end);
    leg.vectors *= -1;
  }
  chord.last = fly(cells, device, &cell, point, vectors, chord.legs);
  return chord;
}

}  // namespace viscoheat
