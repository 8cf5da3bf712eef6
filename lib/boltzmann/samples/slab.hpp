// Steady flow between two parallel walls: along them in a ribbon, or across a film.
//
// With y across the slab and the first mode of each pair moving towards +y:
//     v o′ + Ω e = 0,    v e′ + Ω o = a vˣ  for a unit gradient along a ribbon, and 0 in a film.
// Both e and o are expanded in one small basis over the pairs. That keeps the walls' conditions exact, and the
// equations can then be solved in y in closed form, at the same cost for any width. The basis grows from the residuals.
#pragma once

#include "boltzmann/moving_modes.hpp"

namespace viscoheat {

/// Evenly spaced across a ribbon, walls included, as shares of the width from its middle.
std::vector<double> profile_positions();

struct SlabFlow {
  double conductivity;               // the effective one, W/(m K)
  std::vector<double> profile = {};  // of a ribbon: the heat flux for each unit of gradient, W/(m K)
};

struct ExactSlab {
  SlabFlow flow;
  ErrorBudget error;  // relative
  /// The heat flux from wall to wall at each of the profile's positions, for each unit of the mean gradient, in W/(m
  /// K).
  std::vector<double> crossing;
};

class Slab {
 public:
  /// The gas keeps two axes: heat flows along the first, and the second is normal to the walls.
  /// `specularity` is the share that these reflect as mirrors. Fails if they are no mirrors of the crystal.
  static Slab ribbon(const PhononGas& gas, double specularity, double tolerance);
  /// The gas keeps one axis, which leads from one black contact to the other.
  static Slab film(const PhononGas& gas, double tolerance);

  ExactSlab solve(double width) const;

 private:
  enum class Kind { ribbon, film };
  class Projection;

  Slab(Kind kind, const PhononGas& gas, double specularity, double tolerance);

  Kind kind_;
  double specularity_, tolerance_;
  // All in the variables √v e and √v o, in which the equations lose their v.
  Eigen::VectorXd heat_, opacity_;      // a, and Γ/v in 1/m
  std::vector<MovingPart> even_, odd_;  // at the whole rank, then at the coarser ones
  Eigen::MatrixXd seeds_;
};

}  // namespace viscoheat
