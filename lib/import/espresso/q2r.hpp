// The harmonic constants that Quantum ESPRESSO's q2r.x writes.
#pragma once

#include <string_view>

#include "import/foreign.hpp"

namespace viscoheat {

ForeignCrystal parse_q2r_text(std::string_view text);
ForeignCrystal parse_q2r_xml(std::string_view text);

}  // namespace viscoheat
