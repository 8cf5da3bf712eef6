// Whether what was read is like any solid: the evidence for a unit, and the last net for a wrong one.
#pragma once

#include "core/reporter.hpp"
#include "crystal/crystal.hpp"

namespace viscoheat {

/// In kg/m³.
double density_of(const Structure& structure);

/// The largest product of an atom's stiffness and the cube of its shortest bond, in J m. It varies little: it is about
/// 12 eV Å in solid argon, 90 in PbTe and 180 in silicon and diamond. It is 4 in neon, and less in helium.
double bond_stiffness(const Structure& structure, const ForceTerms<2>& harmonic);

// Oddness weighs one reading of a file against another. It is a sum of squares, each of a distance from what is usual
// in solids over the spread among them. So pieces of evidence add up, and 0 is ordinary.

/// Of the bonds, the filling of space and the density.
double cell_oddness(const Structure& structure);

/// Of such a product of stiffness and length, for the elements of this structure.
double stiffness_oddness(const Structure& structure, double bond_stiffness);

/// The lead in the oddness of stiffness that decides between two units.
inline constexpr double clear_lead = 3;

/// The mean Grüneisen parameter of all modes, weighted by ω², for a uniform expansion. It needs lattice terms of the
/// third order.
double mean_gruneisen(const Structure& structure, const ForceTerms<2>& harmonic, const ForceTerms<3>& cubic);

bool gruneisen_is_credible(double mean);

/// Warns of each that is not a solid's: the bonds, the density, the highest frequency, the Grüneisen parameters
/// and the size of the fourth order.
void warn_if_unlike_a_solid(const Crystal& crystal, Reporter& reporter);

}  // namespace viscoheat
