// The essential conditions of a device: fixed temperatures, no slip, no flow through walls, and the ties
// between periodic twins and between regions in perfect contact.
#pragma once

#include "fem/constraints.hpp"
#include "vhe/law.hpp"

namespace viscoheat {

class Walls {
 public:
  /// Fails for a steady device in which nothing sets the level of the temperature.
  Walls(const fem::Space& space, const Device& device, const Law& law);

  Sparse basis() const { return constraints_.basis(); }
  /// The unknowns' fixed parts. Fails where two boundaries meet at different temperatures.
  Eigen::VectorXd prescribed(double time) const;

  /// The boundaries that hold the temperature at each node, by fixing it or tying it to a twin.
  const std::map<int, std::vector<int>>& holders() const { return holders_; }
  /// A device that only a periodic temperature drop drives has no level of its own. Node 0 then holds it.
  bool floating() const { return floating_; }

 private:
  void tie_periodic_pairs();
  void constrain_facet(const fem::Facet& facet, const Law& law);
  /// Null where the contact is perfect.
  const Interface* border_between(int a, int b) const;
  void tie_perfect_contacts();
  void check_level();

  const fem::Space& space_;
  const Device& device_;
  int fields_;
  std::vector<Interface> borders_;  // those that resist
  fem::Constraints constraints_;
  Eigen::VectorXd jumps_;  // of the temperature at each node against the node that it is tied to
  std::map<int, std::vector<int>> holders_;
  bool floating_ = false;
};

}  // namespace viscoheat
