// Bringing each code's treatment of a polar crystal to the form of Crystal.
#pragma once

#include "crystal/symmetry.hpp"
#include "import/foreign.hpp"

namespace viscoheat {

/// Afterwards the dynamical matrix is the Bloch sum of the harmonic constants plus `dipole_matrix`.
/// The charges are made symmetric, and neutral if asked. A crystal whose charges vanish is no longer polar.
void separate_long_range(ForeignCrystal& crystal, const std::vector<SymmetryOperation>& group, bool neutral,
                         Reporter& reporter);

/// Warns if the average over `group` would change the Born charges or the dielectric tensor by more than noise.
void warn_of_asymmetric_dipoles(const ForeignCrystal& crystal, const std::vector<SymmetryOperation>& group,
                                Reporter& reporter);

/// Makes harmonic constants that have had the Ewald sum taken out hold it again.
void put_back_ewald_sum(ForeignCrystal& crystal);

}  // namespace viscoheat
