// ShengBTE with Quantum ESPRESSO's harmonic constants: CONTROL has the last word on all that both files hold.
#pragma once

#include "core/reporter.hpp"
#include "import/shengbte/files.hpp"

namespace viscoheat {

/// Gives the crystal CONTROL's cell, masses and dipoles, with a warning for each that differs from the header of its
/// own file, whose name is `header`.
void override_by_control(ForeignCrystal& crystal, const Control& control, const std::string& header,
                         Reporter& reporter);

}  // namespace viscoheat
