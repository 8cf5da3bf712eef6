// The `units` attribute, by UDUNITS.
#pragma once

#include <optional>
#include <string>

#include "text/units.hpp"

namespace viscoheat::netcdf {

/// What turns a value in `from` into one in `to`; nothing if they measure different things, or one is unknown.
std::optional<Scale> scale_between(const std::string& from, const std::string& to);

}  // namespace viscoheat::netcdf
