// The [geometry] of a device file, and where its [[boundary]] entries are.
#pragma once

#include <filesystem>
#include <functional>

#include "device/toml_table.hpp"
#include "meshing/simplex_mesh.hpp"

namespace viscoheat {

/// The keys of a boundary that say where it is.
inline const std::vector<std::string_view> place_keys = {"segment", "hole", "circle", "point", "group"};

/// Gives the text of Gmsh's mesh for the `file` of a geometry.
using MeshLoader = std::function<std::string(const std::filesystem::path&)>;

struct Geometry {
  fem::SimplexMesh mesh;  // in m, with each boundary's index as its tag
  double unit;            // m
};

Geometry read_geometry(const toml::node& geometry, const std::vector<TomlTable>& boundaries,
                       const std::vector<std::pair<int, int>>& periodic, const MeshLoader& load_mesh);

}  // namespace viscoheat
