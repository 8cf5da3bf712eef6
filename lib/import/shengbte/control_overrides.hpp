// ShengBTE with Quantum ESPRESSO's harmonic constants: CONTROL has the last word on all that both files hold.
#pragma once

#include "core/reporter.hpp"
#include "import/shengbte/control.hpp"
#include "import/supercell.hpp"

namespace viscoheat {

/// Gives the crystal CONTROL's cell, masses and dipoles, with a warning for each that differs from the header of its
/// own file, whose name is `header`. If the two have another origin or order of atoms, it returns where the
/// header's atoms are among CONTROL's.
std::optional<Supercell> override_by_control(ForeignCrystal& crystal, Control control, const std::string& header,
                                             Reporter& reporter);

}  // namespace viscoheat
