// ALAMODE's DFSET: a line for each atom of each supercell, with its displacement in bohr and its force in Ry/bohr.
#pragma once

#include <string_view>

#include "import/frames/frame.hpp"

namespace viscoheat {

/// The file has no cell, so `supercell` must be the undisplaced one, with its atoms in the same order.
std::vector<AtomFrame> parse_dfset(std::string_view text, const Structure& supercell);

}  // namespace viscoheat
