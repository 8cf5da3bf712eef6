// A potential between pairs of atoms, with its exact constants and forces.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat::test {

/// Each pair that is at rest within `reach` has an energy that is a polynomial in the square of its distance.
class PairPotential {
 public:
  PairPotential(Structure structure, double reach);

  Crystal crystal() const;
  /// In a supercell whose atoms are `steps` from those `at_rest`.
  std::vector<Vector3> forces(const Structure& at_rest, const std::vector<Vector3>& steps) const;

 private:
  Structure structure_;
  double reach_;
};

}  // namespace viscoheat::test
