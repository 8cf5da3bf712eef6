// The rotational rule of the third and the fourth order, which ties each to the order below.
//
// A turn ε of the whole crystal moves atom k by ε r_k, and must only turn the constants of the lower order:
//     Σ_k Φ_ijk^abc (ε r_k)^c + Φ_ij^ac ε^cb + Φ_ij^cb ε^ca = 0,
// and likewise with one more leg. Long flexural waves scatter weakly only because these terms cancel.
//
// The rule counts for each cluster of the lower order that the higher one reaches. One whose legs are all on one atom
// is left out: its rule is the sum of all others, those beyond the cutoff too.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// The harmonic constants between the atoms of the third order's terms, with the dipoles' part of them.
ForceTerms<2> harmonic_within_cubic(const Crystal& crystal);

/// The size of what the rule leaves, as a share of that of its terms of the lower order.
/// The terms must be averaged over permutations.
template <int Order>
double turning_error(const Structure& structure, const ForceTerms<Order>& terms, const ForceTerms<Order - 1>& lower);

/// The nearest constants on the same atoms that obey the acoustic sum rule, and this one as well as any can.
template <int Order>
ForceTerms<Order> with_turning_rule(const Structure& structure, ForceTerms<Order> terms,
                                    const ForceTerms<Order - 1>& lower);

}  // namespace viscoheat
