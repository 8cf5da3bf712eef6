#include "monte_carlo/points/zone.hpp"

#include <Eigen/Geometry>

#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// The index of the direction that has the largest product with `q`.
std::size_t nearest_direction(const std::vector<Vector3>& directions, const Vector3& q) {
  std::size_t nearest = 0;
  double largest = directions[0].dot(q);
  for (std::size_t n = 1; n < directions.size(); ++n) {
    const double product = directions[n].dot(q);
    nearest = product > largest ? n : nearest;
    largest = std::max(product, largest);
  }
  return nearest;
}

/// The part of a convex polygon in which normal · q is at most `bound`.
std::vector<Vector3> clipped(const std::vector<Vector3>& polygon, const Vector3& normal, double bound) {
  std::vector<Vector3> kept;
  for (std::size_t n = 0; n < polygon.size(); ++n) {
    const Vector3 &here = polygon[n], &next = polygon[(n + 1) % polygon.size()];
    const double room = bound - normal.dot(here), next_room = bound - normal.dot(next);
    if (room >= 0) kept.push_back(here);
    if ((room >= 0) != (next_room >= 0)) kept.emplace_back(here + room / (room - next_room) * (next - here));
  }
  return kept;
}

}  // namespace

Zone::Zone(const Matrix3& reciprocal_lattice, std::vector<Matrix3> rotations)
    : basis_(reduced_basis(reciprocal_lattice)), rotations_(std::move(rotations)) {
  for (int n = 0; n < 27; ++n) {
    const Vector3i cell(n / 9 - 1, n / 3 % 3 - 1, n % 3 - 1);
    const Vector3 vector = basis_ * cell.cast<double>();
    if (!cell.isZero()) faces_.emplace_back(2 * vector / vector.squaredNorm());
  }
  const Vector3 general = basis_ * Vector3(0.8413, 0.3679, 0.1585);  // on no axis or plane of any lattice
  for (const Matrix3& rotation : rotations_) centres_.emplace_back(rotation.transpose() * general);
}

double Zone::extent(const Vector3& q) const { return faces_[nearest_direction(faces_, q)].dot(q); }

Vector3 Zone::excess(Vector3 q) const {
  for (Vector3 taken = Vector3::Zero();;) {
    const Vector3& face = faces_[nearest_direction(faces_, q)];
    if (face.dot(q) <= 1 + 1e-12) return taken;
    const Vector3 vector = 2 * face / face.squaredNorm();
    q -= vector;
    taken += vector;
  }
}

Vector3 Zone::in_wedge(const Vector3& q) const { return rotations_[nearest_direction(centres_, q)] * q; }

std::vector<Matrix3> Zone::wedge_triangles() const {
  const double far = 2 * lengths_of(basis_).sum(), sliver = 1e-9 * volume();
  std::vector<Matrix3> triangles;
  for (const Vector3& face : faces_) {
    const Vector3 foot = face / face.squaredNorm(), along = far * face.unitOrthogonal(),
                  across = face.normalized().cross(along);
    std::vector<Vector3> polygon = {foot + along, foot + across, foot - along, foot - across};
    for (const Vector3& other : faces_)
      if (&other != &face) polygon = clipped(polygon, other, 1);
    for (std::size_t n = 1; n < centres_.size(); ++n) polygon = clipped(polygon, centres_[n] - centres_[0], 0);
    for (std::size_t n = 2; n < polygon.size(); ++n) {
      Matrix3 corners;
      corners << polygon[0], polygon[n - 1], polygon[n];
      if (std::abs(corners.determinant()) > sliver) triangles.push_back(corners);
    }
  }
  return triangles;
}

}  // namespace viscoheat
