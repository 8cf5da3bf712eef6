// Reads the files of any supported code, telling their formats from their contents.
#pragma once

#include "import/foreign.hpp"
#include "import/sources.hpp"

namespace viscoheat {

/// The third order is left out if `sources` names no file for it. Which other files are needed depends on the format:
/// those that `sources` lacks are looked for, and are filled in.
ForeignCrystal load_sources(Sources& sources, Reporter& reporter);

}  // namespace viscoheat
