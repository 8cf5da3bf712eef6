// What pw.x prints.
#pragma once

#include <string_view>

#include "import/frames/frame.hpp"

namespace viscoheat {

/// A frame for each time that it has found the forces. Fails if it has none, or if the electrons did not converge.
std::vector<AtomFrame> parse_pw_output(std::string_view text);

}  // namespace viscoheat
