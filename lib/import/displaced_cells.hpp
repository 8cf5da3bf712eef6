// From the displaced supercells that a run lists to the matrices that a fit takes.
#pragma once

#include "fitting/force_fit.hpp"

namespace viscoheat {

/// In the units of its file. Either list is empty if the file leaves it out.
struct DisplacedCell {
  struct Move {
    int site;  // from 0
    Vector3 step;
  };
  std::vector<Move> moves;  // two of one site add up
  std::vector<Vector3> forces;
};

struct ForceUnits {
  double length;  // m
  double force;   // N
};

struct NumberedForces {
  ForceSet set;
  std::vector<std::string> names;  // the number of each column's supercell in its file, from 1
  double pair_cutoff = INFINITY;   // between the furthest pair that has forces and the nearest that has none, m
};

/// As `bond_stiffness` of constants, from the forces that pull displaced atoms back. 0 if there are none.
double bond_stiffness(const std::vector<DisplacedCell>& cells, const ForceUnits& units, const Structure& sites);

/// Leaves out the pairs beyond a cutoff, which have no forces or zeros, and cells whose moves cancel.
NumberedForces force_set(const std::vector<DisplacedCell>& cells, const ForceUnits& units, const Structure& structure,
                         Supercell supercell);

}  // namespace viscoheat
