// Meshes from Gmsh.
#pragma once

#include <filesystem>
#include <string>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

/// Has the gmsh program mesh a .geo script, or convert a .msh file of any version, to the text of a .msh 2.2 file.
std::string gmsh_mesh_text(const std::filesystem::path& file);

/// Reads that text: triangles in the plane z = 0 or tetrahedra, of first or second order.
/// `tags` gives the tag for each physical group, by its name or its number.
SimplexMesh parse_gmsh_mesh(std::string_view text, const std::map<std::string, int>& tags);

}  // namespace viscoheat::fem
