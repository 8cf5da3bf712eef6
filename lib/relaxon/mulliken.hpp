// Names for the representations of a Laue group.
#pragma once

#include <string>
#include <vector>

#include "phonon/laue_group.hpp"

namespace viscoheat {

/// Mulliken's symbol, without its g or u, from the character of each operation.
/// Where the convention has a choice of twofold axes, it takes those nearest to the Cartesian ones.
std::string mulliken_symbol(const std::vector<LaueOperation>& group, const Eigen::VectorXd& characters);

}  // namespace viscoheat
