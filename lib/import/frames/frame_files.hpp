// Files of a structure, and of frames, told apart by their contents.
#pragma once

#include <filesystem>
#include <functional>

#include "core/reporter.hpp"
#include "import/frames/frame.hpp"

namespace viscoheat {

/// A POSCAR, extended XYZ with one frame, an input of pw.x or alm, or ALAMODE's XML. It may be a supercell, and its
/// masses are natural. `elements` are as for a POSCAR.
Structure read_structure_file(const std::filesystem::path& path, const std::vector<std::string>& elements,
                              Reporter& reporter);

/// Extended XYZ, the output of pw.x, vasprun.xml or a DFSET. Only the last asks for the `undisplaced` cell.
/// Every frame has forces.
std::vector<AtomFrame> parse_frames(std::string_view text, const std::function<Structure()>& undisplaced);

}  // namespace viscoheat
