// The acoustic sum rule: a rigid translation costs no energy.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// The size of the sums over the last leg, as a share of the size of the constants.
template <int Order>
double sum_rule_error(const ForceTerms<Order>& terms);
/// The same, with the dipoles' forces.
double harmonic_sum_rule_error(const Crystal& crystal);

/// Corrects each atom's self-term.
void enforce_harmonic_sum_rule(Crystal& crystal);

/// The nearest constants on the same atoms that obey the rule on every leg.
/// `terms` must be averaged over permutations, and the result still is.
template <int Order>
ForceTerms<Order> with_sum_rule(ForceTerms<Order> terms);

}  // namespace viscoheat
