// Running the gmsh program.
#pragma once

#include <filesystem>

#include "meshing/gmsh_file.hpp"

namespace viscoheat::fem {

/// Meshes a .geo script, or reads a .msh file of any version. The result has every element, in a group or not.
/// The user's own options files are not read, and a script can neither change the form of the output nor save its own.
GmshFile read_gmsh_file(const std::filesystem::path& file);

}  // namespace viscoheat::fem
