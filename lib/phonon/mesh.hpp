// A Γ-centred mesh of wavevectors, its stars, and the shortest images of its points.
#pragma once

#include <span>
#include <vector>

#include "phonon/stars.hpp"

namespace viscoheat {

/// The vectors from a point to its neighbours along the three axes, as columns.
Matrix3 mesh_steps(Matrix3 reciprocal_lattice, const Vector3i& divisions);

/// Point (x, y, z) has the index (x N₂ + y) N₃ + z. Γ is point 0 and star 0.
class Mesh : public Stars {
 public:
  Mesh(const Matrix3& reciprocal_lattice, const Vector3i& divisions, std::vector<LaueOperation> group);

  const Vector3i& divisions() const { return divisions_; }
  /// Its `mesh_steps`, in rad/m.
  const Matrix3& steps() const { return steps_; }

  const Vector3i& address(int point) const { return points_[point].address; }
  Vector3 fractional(int point) const;
  int index(const Vector3i& address) const;

  /// An operation that takes `point` to the irreducible point of its star.
  int operation_from(int point) const { return inverses_[operation_to(point)]; }
  int image(int operation, int point) const { return images_[static_cast<long>(point) * group_.size() + operation]; }
  int opposite(int point) const { return points_[point].opposite; }
  /// The point that adds to these two to give a reciprocal lattice vector.
  int third(int first, int second) const;

  /// The images of a point in the Wigner–Seitz cell, in steps of the mesh: more than one on its boundary.
  std::span<const Vector3i> shortest_images(int point) const {
    return {&shortest_[points_[point].first_shortest], static_cast<std::size_t>(points_[point].shortest_count)};
  }
  /// ⟨q qᵀ⟩ − q̄ q̄ᵀ over the shortest images.
  Matrix3 variance(int point) const;

 private:
  struct Point {
    Vector3i address;
    int opposite = 0, first_shortest = 0, shortest_count = 0;
  };

  void tabulate_group();
  void add_star(int point, const std::vector<Vector3i>& shortest);

  Vector3i divisions_;
  Matrix3 steps_;
  std::vector<int> inverses_, images_;
  std::vector<Point> points_;
  std::vector<Vector3i> shortest_;
};

}  // namespace viscoheat
