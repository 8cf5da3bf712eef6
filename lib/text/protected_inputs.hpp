// Which of the files that a run reads no output may replace.
#pragma once

#include <filesystem>
#include <string_view>

namespace viscoheat {

/// Protects a file that starts with these bytes, and the files that it names if it is a script of Gmsh.
/// A netCDF file stays replaceable, so that a tool can rewrite its own INPUT.
void protect_unless_netcdf(const std::filesystem::path& path, std::string_view bytes);

}  // namespace viscoheat
