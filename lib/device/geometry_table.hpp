// The [geometry] of a device file, and where its [[boundary]] and [[region]] entries are.
#pragma once

#include "device/device_file.hpp"
#include "toml/toml_table.hpp"

namespace viscoheat {

/// The keys of a boundary that say where it is.
inline const std::vector<std::string_view> place_keys = {"segment", "hole", "circle", "point", "group"};

struct Parts {
  std::vector<TomlTable> boundaries, regions;
  std::vector<std::pair<int, int>> periodic;  // pairs of boundaries
};

struct Geometry {
  fem::SimplexMesh mesh;  // in m, with each boundary's index as its tag, and the regions counted from 1
  double unit;            // m
  std::vector<std::string> doubts = {};
};

Geometry read_geometry(const toml::node& geometry, const Parts& parts, const MeshLoader& load_mesh);

}  // namespace viscoheat
