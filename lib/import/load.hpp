// Reads the files of any supported code, telling their formats from their contents.
#pragma once

#include "import/foreign.hpp"
#include "import/sources.hpp"

namespace viscoheat {

/// The third order is left out if `sources` names no file for it.
ForeignCrystal load_sources(const Sources& sources, Reporter& reporter);

}  // namespace viscoheat
