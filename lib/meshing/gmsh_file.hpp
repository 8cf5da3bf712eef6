// What a Gmsh file holds, and the text of version 2.2 in which Gmsh hands it over.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

struct GmshElement {
  int dimension;
  int group, entity;       // physical and elementary; the group 0 is none
  std::vector<int> nodes;  // corners first

  /// Its corners as `facet_vertices` would give them. It must be no tetrahedron.
  std::array<int, 3> as_facet() const;
};

struct GmshFile {
  std::map<std::pair<int, int>, std::string> names;  // of the groups, by dimension and number
  std::vector<Vector3> nodes;
  std::vector<GmshElement> elements;  // each is listed once for each of its groups
  double scale = 1;                   // by which a script has had its coordinates multiplied

  /// The highest of any element.
  int dimension() const;
};

/// Reads simplices of first or second order.
GmshFile parse_gmsh_text(std::string_view text);

/// `mesh` has the element's dimension, and the file's nodes as its vertices.
Cell gmsh_cell(const SimplexMesh& mesh, const GmshElement& element);

}  // namespace viscoheat::fem
