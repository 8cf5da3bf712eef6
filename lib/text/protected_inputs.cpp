#include "text/protected_inputs.hpp"

#include <fstream>
#include <iterator>
#include <set>

#include "core/input_record.hpp"
#include "core/run_files.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

/// netCDF-4 is HDF5 in which each dimension is a "dimension scale". phono3py's HDF5 files have none.
bool holds_netcdf(std::string_view bytes) {
  if (bytes.starts_with("\x89HDF")) return bytes.find("DIMENSION_SCALE") != std::string_view::npos;
  return bytes.starts_with("CDF\1") || bytes.starts_with("CDF\2") || bytes.starts_with("CDF\5");
}

bool is_gmsh_script(const std::filesystem::path& path) { return lower_case(path.extension().string()) == ".geo"; }

/// Gmsh itself opens what a script includes or merges. So each file that the script names between quotes counts.
void protect_named_files(const std::filesystem::path& script, std::string_view text,
                         std::set<std::filesystem::path>& seen) {
  for (const std::string_view line : lines_of(text))
    for (const char quote : {'"', '\''}) {
      const std::vector<std::string_view> parts = split(line, quote);
      for (std::size_t n = 1; n + 1 < parts.size(); ++n) {
        const std::filesystem::path file = script.parent_path() / parts[n];
        std::error_code missing;
        if (!std::filesystem::is_regular_file(file, missing)) continue;
        if (!seen.insert(std::filesystem::canonical(file, missing)).second) continue;
        protect_input(file);
        record_input(file);
        if (!is_gmsh_script(file)) continue;
        std::ifstream included(file);
        protect_named_files(file, std::string(std::istreambuf_iterator<char>(included), {}), seen);
      }
    }
}

}  // namespace

void protect_unless_netcdf(const std::filesystem::path& path, std::string_view bytes) {
  if (holds_netcdf(bytes)) return;
  protect_input(path);
  std::set<std::filesystem::path> seen;
  if (is_gmsh_script(path)) protect_named_files(path, bytes, seen);
}

}  // namespace viscoheat
