#include "meshing/delaunay.hpp"

namespace viscoheat::fem {
namespace {

long directed_key(int a, int b) { return static_cast<long>(a) << 32 | b; }

}  // namespace

Delaunay::Delaunay(const Point& centre, double reach) : reach_(reach) {
  for (const Point& corner : {Point(-1, -1), Point(1, -1), Point(1, 1), Point(-1, 1)})
    points_.emplace_back(centre + 10 * reach * corner);
  add({0, 1, 2});
  add({0, 2, 3});
}

int Delaunay::apex(int a, int b) const {
  const auto found = apexes_.find(directed_key(a, b));
  return found == apexes_.end() ? -1 : found->second;
}

void Delaunay::add(const Triangle& triangle) {
  for (int k = 0; k < 3; ++k)
    apexes_[directed_key(triangle.at(k), triangle.at((k + 1) % 3))] = triangle.at((k + 2) % 3);
  newest_ = triangle;
}

void Delaunay::remove(const Triangle& triangle) {
  for (int k = 0; k < 3; ++k) apexes_.erase(directed_key(triangle.at(k), triangle.at((k + 1) % 3)));
}

void Delaunay::search_from(int a, int b) {
  for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)})
    if (const int third = apex(from, to); third >= 0) newest_ = {from, to, third};
}

/// Walks towards the point, across any edge that has it on the other side.
std::optional<Delaunay::Triangle> Delaunay::locate(const Point& point) const {
  Triangle here = newest_;
  for (std::size_t step = 0, clear = 0; clear < 3; ++step) {
    const auto [a, b, c] = here;
    const bool beyond = turn(points_[a], points_[b], point) < -1e-13 * reach_ * (points_[b] - points_[a]).norm();
    clear = beyond ? 0 : clear + 1;
    here = beyond ? Triangle{a, apex(b, a), b} : Triangle{b, c, a};
    if (here[1] < 0 || step > 10 * apexes_.size()) return std::nullopt;
  }
  return here;
}

bool Delaunay::in_circumcircle(const Triangle& triangle, const Point& point) const {
  double determinant = 0, scale = 0;
  for (int k = 0; k < 3; ++k) {
    const double term = (points_[triangle.at(k)] - point).squaredNorm() *
                        turn(point, points_[triangle.at((k + 1) % 3)], points_[triangle.at((k + 2) % 3)]);
    determinant += term;
    scale += std::abs(term);
  }
  return determinant > 1e-10 * scale;  // the corners of a rectangle must not flip back and forth
}

// Bowyer and Watson: dig out the triangles whose circles hold the point, and join it to the rim.
int Delaunay::insert(const Point& point) {
  const std::optional<Triangle> start = locate(point);
  if (!start) return -1;
  for (const int corner : *start)
    if ((points_[corner] - point).norm() < 1e-10 * reach_) return corner;
  const int added = static_cast<int>(points_.size());
  points_.push_back(point);
  remove(*start);
  const auto [first, second, third] = *start;
  std::vector<std::pair<int, int>> rim = {{first, second}, {second, third}, {third, first}};
  while (!rim.empty()) {
    const auto [a, b] = rim.back();
    rim.pop_back();
    const int far = apex(b, a);
    const bool flat = turn(points_[a], points_[b], point) <= 1e-12 * reach_ * (points_[b] - points_[a]).norm();
    if (far >= 0 && far != added && (flat || in_circumcircle({b, a, far}, point))) {
      remove({b, a, far});
      rim.insert(rim.end(), {{a, far}, {far, b}});
    } else {
      add({a, b, added});
    }
  }
  return added;
}

}  // namespace viscoheat::fem
