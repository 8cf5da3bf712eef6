// A set of wavevectors that a group maps onto itself.
#pragma once

#include <vector>

#include "phonon/laue_group.hpp"

namespace viscoheat {

/// The points that the group makes of one irreducible point.
struct Star {
  int point;                    // the irreducible one: the lowest index in the star
  int size;                     // the number of points
  std::vector<int> stabiliser;  // the operations that leave `point` in place
};

class Stars {
 public:
  /// The stars of wavevectors that no operation but the identity leaves in place.
  Stars(std::vector<LaueOperation> group, const std::vector<Vector3>& irreducible);

  int size() const { return static_cast<int>(places_.size()); }
  const std::vector<LaueOperation>& group() const { return group_; }
  const std::vector<Star>& stars() const { return stars_; }

  int star_of(int point) const { return places_[point].star; }
  /// An operation that takes the irreducible point of its star to `point`.
  int operation_to(int point) const { return places_[point].operation; }
  /// q̄, the mean of the shortest images, in rad/m.
  const Vector3& wavevector(int point) const { return wavevectors_[point]; }

 protected:
  struct Place {
    int star = -1, operation = 0;
  };

  std::vector<LaueOperation> group_;
  std::vector<Star> stars_;
  std::vector<Place> places_;
  std::vector<Vector3> wavevectors_;
};

}  // namespace viscoheat
