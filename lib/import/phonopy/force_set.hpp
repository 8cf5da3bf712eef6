// From the displaced supercells that a run lists to the matrices that a fit takes.
#pragma once

#include "fitting/force_fit.hpp"
#include "import/phonopy/forces.hpp"

namespace viscoheat {

struct ForceUnits {
  double length;  // m
  double force;   // N
};

struct NumberedForces {
  ForceSet set;
  std::vector<long> numbers;      // of each column's supercell in its file, from 1
  double pair_cutoff = INFINITY;  // between the furthest pair that has forces and the nearest that has none, m
};

/// Gives the cells of a file of forces the moves that a YAML file lists. Fails if the file's own comments disagree.
void take_moves(std::vector<DisplacedCell>& cells, const std::vector<DisplacedCell>& listed);

/// As `bond_stiffness` of constants, from the forces that pull displaced atoms back. 0 if there are none.
double bond_stiffness(const std::vector<DisplacedCell>& cells, const ForceUnits& units, const Structure& sites);

/// Leaves out the pairs beyond a cutoff, for which phono3py writes no forces or zeros, and cells whose moves cancel.
NumberedForces force_set(const std::vector<DisplacedCell>& cells, const ForceUnits& units, const Structure& structure,
                         Supercell supercell);

}  // namespace viscoheat
