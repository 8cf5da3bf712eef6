// The netCDF form of a material's wall impacts and groups of free paths.
#pragma once

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// Those that the materials have. The dimensions `temperature` and `i` to `l` must be defined.
void write_mode_tables(netcdf::Writer& file, const std::vector<Material>& materials);

/// Into materials that are in the file's order. A table stays empty unless the file has all its variables.
void read_mode_tables(const netcdf::Reader& file, std::vector<Material>& materials);

}  // namespace viscoheat
