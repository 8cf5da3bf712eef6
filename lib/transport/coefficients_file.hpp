// The netCDF form of materials.
#pragma once

#include <optional>

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// With a `size` in m, the effective κ, μ and D are added.
void write_coefficients(netcdf::Writer& file, const std::vector<Material>& materials, std::optional<double> size);

/// The bulk values, sorted by temperature. What the file lacks is `not_given`.
std::vector<Material> read_coefficients(const netcdf::Reader& file);

}  // namespace viscoheat
