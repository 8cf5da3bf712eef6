// Meshes from Gmsh.
#pragma once

#include <filesystem>
#include <string>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

/// Has the gmsh program mesh a .geo script, or convert a .msh file of any version, to the text of a .msh 2.2 file.
/// The user's own options files are not read, and a script cannot change the form of the output.
std::string gmsh_mesh_text(const std::filesystem::path& file);

struct GmshMesh {
  SimplexMesh mesh;
  std::vector<std::string> other_groups;  // the physical groups of the cells that are in no region
};

/// Reads that text: triangles in the plane z = 0 or tetrahedra, of first or second order. `tags` gives the tag for
/// physical groups of facets, and `regions` the region for those of cells, each by its name or its number.
GmshMesh parse_gmsh_mesh(std::string_view text, const std::map<std::string, int>& tags,
                         const std::map<std::string, int>& regions = {});

}  // namespace viscoheat::fem
