// VASP's vasprun.xml.
#pragma once

#include <string_view>

#include "import/frames/frame.hpp"

namespace viscoheat {

/// A frame for each ionic step. Fails if the run has not finished, or if the electrons of a step took all the steps
/// that they were allowed.
std::vector<AtomFrame> parse_vasprun(std::string_view text);

}  // namespace viscoheat
