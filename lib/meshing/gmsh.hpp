// The mesh of a device, from the elements and physical groups of a Gmsh file.
#pragma once

#include <string>

#include "meshing/gmsh_file.hpp"

namespace viscoheat::fem {

struct GmshMesh {
  SimplexMesh mesh;
  std::vector<std::string> doubts;  // where the file may not mean what its author wanted
};

/// Takes lines along x, triangles in the plane z = 0, or tetrahedra. `tags` gives the tag for physical groups of
/// facets, and `regions` the region for those of cells, each by its name or else its number.
GmshMesh mesh_from_gmsh(const GmshFile& file, const std::map<std::string, int>& tags,
                        const std::map<std::string, int>& regions = {});

}  // namespace viscoheat::fem
