// Ribbons of any width, with the error that a mesh's grazing modes leave in them.
#pragma once

#include "boltzmann/mesh_limits.hpp"
#include "boltzmann/samples/slab.hpp"

namespace viscoheat {

class Ribbons {
 public:
  /// As for `Slab::ribbon`.
  Ribbons(const PhononGas& gas, double specularity, double tolerance)
      : Ribbons(gas, choose_for_grazing(gas, {Vector3::UnitY()}), specularity, tolerance) {}

  ExactSlab solve(double width) const;

 private:
  Ribbons(const PhononGas& gas, const GrazingChoice& choice, double specularity, double tolerance);

  Slab best_;
  std::optional<Slab> other_;
};

}  // namespace viscoheat
