// Extended XYZ, as ASE writes it: in Å and eV, with the cell and the meaning of the columns in each frame's second
// line.
#pragma once

#include <string_view>

#include "import/frames/frame.hpp"

namespace viscoheat {

/// `start` is the beginning of a file, in lower case.
bool is_extended_xyz(std::string_view start);

std::vector<AtomFrame> parse_extended_xyz(std::string_view text);

/// A position or a lattice vector, as the files of structures have it.
std::string in_angstrom(const Vector3& vector);

/// Without its forces.
std::string as_extended_xyz(const AtomFrame& frame);

}  // namespace viscoheat
