// The symmetry for which phono3py chose the displacements of a run. It can be more than that of the atoms as we tell
// them apart: time reversal leaves force constants as they are, and phono3py passes over labels and masses.
#pragma once

#include "fitting/displacements.hpp"
#include "import/phonopy/forces.hpp"
#include "import/phonopy/run.hpp"

namespace viscoheat {

/// The structure whose space group a fit to these cells must use. `supercell` locates the sites of `listed` in it.
Structure with_run_symmetry(const Structure& structure, const ListedSupercell& listed, const Supercell& supercell,
                            const std::vector<DisplacedCell>& cells);

/// The weights for a fit of the third order. None, unless the cell has its symmetry only by a loose tolerance.
ForceWeights weights_for_run(const ListedSupercell& listed, const Eigen::MatrixXd& displacements);

}  // namespace viscoheat
