// The `units` attribute, by UDUNITS.
#pragma once

#include <optional>
#include <string>

namespace viscoheat::netcdf {

/// What turns a value in `from` into one in `to`; nothing if no plain factor does, or a unit is unknown.
std::optional<double> conversion_factor(const std::string& from, const std::string& to);

}  // namespace viscoheat::netcdf
