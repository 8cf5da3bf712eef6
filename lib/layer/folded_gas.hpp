// The gas of a flat layer, with each pair of modes turned so that its first mode flies down.
//
// Where the faces are mirror planes of the crystal, half a turn about their normal takes each pair into another. A row
// then stands for both, and a distribution falls into two families: its part that this turn keeps, and its part that it
// reverses. Collisions stay within a family, and flight along the plane joins the two. Otherwise there is one family.
#pragma once

#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {

struct FoldedGas {
  struct Family {
    InScattering even, odd;  // the families differ only in their bases
  };

  Eigen::VectorXd heat, rates, frequencies;  // as in PhononGas; the heat is of the first family
  Eigen::VectorXd along, across;             // the velocity along k, and the speed downwards, in m/s
  std::vector<Family> families;

  long size() const { return heat.size(); }
  /// The way that a typical mode flies across the layer between two collisions, in m.
  double typical_path() const { return heat.cwiseAbs2().dot(across) / heat.cwiseAbs2().dot(rates); }
};

/// The gas keeps two axes: k lies along the first, and the second is normal to the faces. A mode that rests between
/// them is given a little speed, so that it flies `least_share` of the typical path, or of `least_length` if that is
/// less.
FoldedGas folded(PhononGas gas, double least_share, double least_length);

}  // namespace viscoheat
