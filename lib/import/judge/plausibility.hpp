// The last net for a wrong unit: whether what was read is like any solid.
#pragma once

#include "core/reporter.hpp"
#include "crystal/crystal.hpp"

namespace viscoheat {

/// Whether the stiffness of the atoms suits the length of their bonds. The units in use differ by factors of 2 to 100,
/// and this notices those of 20 and more.
bool stiffness_is_credible(const Structure& structure, const std::vector<HarmonicTerm>& harmonic);

/// The mean Grüneisen parameter of all modes, weighted by ω², for a uniform expansion. It needs lattice terms of the
/// third order.
double mean_gruneisen(const Structure& structure, const std::vector<HarmonicTerm>& harmonic,
                      const std::vector<CubicTerm>& cubic);

bool gruneisen_is_credible(double mean);

/// Warns of each that is not a solid's: the bonds, the density, the highest frequency and the Grüneisen parameters.
void warn_if_unlike_a_solid(const Crystal& crystal, Reporter& reporter);

}  // namespace viscoheat
