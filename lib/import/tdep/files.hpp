// The files of TDEP, whose constants are fitted to the forces at one temperature.
#pragma once

#include <string_view>

#include "import/foreign.hpp"
#include "import/sources.hpp"

namespace viscoheat {

/// Whether the text starts with a count and then a cutoff, as both orders do.
bool is_tdep(std::string_view text);

/// infile.forceconstant, with its dipole term. `unit_cell` is infile.ucposcar.
ForeignCrystal parse_tdep_harmonic(std::string_view text, Structure unit_cell);

/// infile.forceconstant_thirdorder or infile.forceconstant_fourthorder.
template <int Order>
ForeignTerms<Order> parse_tdep_anharmonic(std::string_view text, const Structure& structure);

/// infile.isotopes, which has a mixture for each atom.
IsotopeChoice parse_tdep_isotopes(std::string_view text, int atoms);

/// The harmonic part, from the text of its file and the files beside that. Fills in the `cell` of `sources`.
ForeignCrystal load_tdep(std::string_view text, Sources& sources, Reporter& reporter);

}  // namespace viscoheat
