// The inputs that pw.x and VASP need for the forces in one cell, from the user's own.
#pragma once

#include <filesystem>
#include <map>

#include "import/espresso/pw_input.hpp"

namespace viscoheat {

/// The contents of files, by their paths.
using FileSet = std::map<std::filesystem::path, std::string>;

/// NAME.in: the user's input for this cell, and with its forces printed. If that input has a structure of its own,
/// its mesh of wavevectors and its numbers of bands and electrons are taken to be for that, and are scaled.
FileSet pw_files(PwInput input, const Structure& cell, const std::string& name);

/// NAME/POSCAR, with copies of the `shared` files beside it. Fails if a POTCAR among those has other elements.
FileSet vasp_files(const FileSet& shared, const Structure& cell, const std::string& name);

}  // namespace viscoheat
