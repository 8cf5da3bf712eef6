// A device by every law, as one solution.
#pragma once

#include "boltzmann/device/refinement.hpp"
#include "solution/solution.hpp"

namespace viscoheat {

/// The outputs of the Boltzmann equation have plain names, and those of the simpler laws have the laws' suffixes.
Solution solve_by_every_law(const Device& device, const Relaxons& relaxons, double tolerance, double memory,
                            Reporter& reporter);

}  // namespace viscoheat
