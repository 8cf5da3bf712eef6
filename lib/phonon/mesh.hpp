// A Γ-centred mesh of wavevectors, its stars, and the shortest images of its points.
#pragma once

#include <span>
#include <vector>

#include "phonon/laue_group.hpp"

namespace viscoheat {

/// The vectors from a point to its neighbours along the three axes, as columns.
Matrix3 mesh_steps(Matrix3 reciprocal_lattice, const Vector3i& divisions);

/// The points that the group makes of one irreducible point.
struct Star {
  int point;                    // the irreducible one: the lowest index in the star
  int size;                     // the number of points
  std::vector<int> stabiliser;  // the operations that leave `point` in place
};

/// Point (x, y, z) has the index (x N₂ + y) N₃ + z. Γ is point 0 and star 0.
class Mesh {
 public:
  Mesh(const Matrix3& reciprocal_lattice, const Vector3i& divisions, std::vector<LaueOperation> group);

  const Vector3i& divisions() const { return divisions_; }
  int size() const { return divisions_[0] * divisions_[1] * divisions_[2]; }
  const std::vector<LaueOperation>& group() const { return group_; }
  const std::vector<Star>& stars() const { return stars_; }
  /// Its `mesh_steps`, in rad/m.
  const Matrix3& steps() const { return steps_; }

  const Vector3i& address(int point) const { return points_[point].address; }
  Vector3 fractional(int point) const;
  int index(const Vector3i& address) const;

  int star_of(int point) const { return points_[point].star; }
  /// An operation that takes the irreducible point of its star to `point`, and one that takes it back.
  int operation_to(int point) const { return points_[point].operation; }
  int operation_from(int point) const { return inverses_[operation_to(point)]; }
  int image(int operation, int point) const { return images_[static_cast<long>(point) * group_.size() + operation]; }
  int opposite(int point) const { return points_[point].opposite; }
  /// The point that adds to these two to give a reciprocal lattice vector.
  int third(int first, int second) const;

  /// The images of a point in the Wigner–Seitz cell, in steps of the mesh: more than one on its boundary.
  std::span<const Vector3i> shortest_images(int point) const {
    return {&shortest_[points_[point].first_shortest], static_cast<std::size_t>(points_[point].shortest_count)};
  }
  /// q̄, the mean of the shortest images, in rad/m.
  const Vector3& wavevector(int point) const { return wavevectors_[point]; }
  /// ⟨q qᵀ⟩ − q̄ q̄ᵀ over the shortest images.
  Matrix3 variance(int point) const;

 private:
  struct Point {
    Vector3i address;
    int star = -1, operation = 0, opposite = 0, first_shortest = 0, shortest_count = 0;
  };

  void tabulate_group();
  void add_star(int point, const std::vector<Vector3i>& shortest);

  Vector3i divisions_;
  Matrix3 steps_;
  std::vector<LaueOperation> group_;
  std::vector<int> inverses_, images_;
  std::vector<Point> points_;
  std::vector<Star> stars_;
  std::vector<Vector3i> shortest_;
  std::vector<Vector3> wavevectors_;
};

}  // namespace viscoheat
