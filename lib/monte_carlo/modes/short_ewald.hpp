// An Ewald sum with few terms, for millions of wavevectors.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// The dipoles and the harmonic constants of a crystal.
struct HarmonicForces {
  ForceTerms<2> terms;
  Dipoles dipoles;
};

/// The same forces, to about one part in 10⁵, with about a dozen reciprocal vectors in the Ewald sum. What the others
/// gave is smooth in q, and is moved to the lattice terms.
HarmonicForces with_short_ewald_sum(const Crystal& crystal);

}  // namespace viscoheat
