#include "phonon/stars.hpp"

namespace viscoheat {

Stars::Stars(std::vector<LaueOperation> group, const std::vector<Vector3>& irreducible) : group_(std::move(group)) {
  const int order = static_cast<int>(group_.size());
  for (int star = 0; star < std::ssize(irreducible); ++star) {
    stars_.push_back({size(), order, {0}});
    for (int g = 0; g < order; ++g) {
      places_.push_back({star, g});
      wavevectors_.emplace_back(group_[g].cartesian * irreducible[star]);
    }
  }
}

}  // namespace viscoheat
