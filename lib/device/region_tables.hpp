// The [[region]], [[interface]] and [[average]] entries of a device file.
#pragma once

#include "device/device_file.hpp"
#include "toml/toml_table.hpp"

namespace viscoheat {

/// The [[region]] entries, with their keys checked.
std::vector<TomlTable> region_tables(const TomlTable& top);

/// Adds all three kinds to a device that has its mesh, its boundaries and its kind of run.
void read_regions(const TomlTable& top, const CrystalLoader& load_crystal, Device& device);

}  // namespace viscoheat
