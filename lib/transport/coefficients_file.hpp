// The netCDF form of materials.
#pragma once

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "transport/coefficients.hpp"

namespace viscoheat {

/// For each of the `sizes` in m, the effective κ, μ and D are added. Several sizes get a dimension.
void write_coefficients(netcdf::Writer& file, const Coefficients& coefficients, const std::vector<double>& sizes);

/// The bulk values, sorted by temperature. What the file lacks is `not_given`.
std::vector<Material> read_coefficients(const netcdf::Reader& file);

/// Those values with their errors and their provenance.
Coefficients read_coefficients_in_full(const netcdf::Reader& file);

}  // namespace viscoheat
