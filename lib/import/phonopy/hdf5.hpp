// fc2.hdf5 and fc3.hdf5.
#pragma once

#include <filesystem>
#include <string>

#include "import/supercell.hpp"

namespace viscoheat {

struct StoredConstants {
  SupercellRows rows;
  std::string unit;  // as the file names it, or ""
};

/// Whether the file, compressed or not, is HDF5.
bool is_hdf5(const std::filesystem::path& path);

/// Whether it is ALAMODE 2's kind of HDF5 file.
bool is_alamode_hdf5(const std::filesystem::path& path);

StoredShape hdf5_shape(const std::filesystem::path& path, int order);

/// Reads the rows that the primitive cell needs, from the full or the compact form. `order` is 2 or 3.
StoredConstants read_hdf5_constants(const std::filesystem::path& path, int order, const Supercell& supercell);

}  // namespace viscoheat
