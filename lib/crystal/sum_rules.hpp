// The acoustic sum rule: a rigid translation costs no energy.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// The size of the sums over the last leg, as a share of the size of the constants. Dipoles count as harmonic.
double harmonic_sum_rule_error(const Crystal& crystal);
double cubic_sum_rule_error(const std::vector<CubicTerm>& terms);

/// Corrects each atom's self-term.
void enforce_harmonic_sum_rule(Crystal& crystal);

/// The nearest constants on the same triplets that obey the rule on all three legs.
/// `terms` must be averaged over permutations, and the result still is.
std::vector<CubicTerm> with_cubic_sum_rule(std::vector<CubicTerm> terms);

}  // namespace viscoheat
