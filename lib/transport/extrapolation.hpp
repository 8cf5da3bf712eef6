// From runs on several meshes to the infinite one.
#pragma once

#include "transport/ladder.hpp"

namespace viscoheat {

/// The limit of every coefficient, with its uncertainty. A component that does not converge is `not_given`,
/// and is reported. `rungs` are from `ladder_of`.
Coefficients extrapolated(const std::vector<Rung>& rungs, Reporter& reporter);

}  // namespace viscoheat
