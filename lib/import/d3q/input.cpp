#include "import/d3q/input.hpp"

#include <algorithm>
#include <set>

#include "core/strings.hpp"
#include "import/shengbte/namelist.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

std::set<std::filesystem::path> named_like_thermal_inputs(const Folder& folder) {
  const std::vector<std::filesystem::path> files = folder.all({"input*", "*.in"});
  return {files.begin(), files.end()};
}

}  // namespace

ThermalInput parse_thermal_input(std::string_view text) {
  const Namelist names(text);
  ThermalInput input{names.words("file_mat2", {}).front(), names.words("file_mat3", {}).front(),
                     names.flag("isotopic_disorder", false)};
  for (const char* key : {"casimir_scattering", "mfp_cutoff"})
    if (names.flag(key, false)) input.unheeded.push_back({key, no_boundaries});
  if (!names.flag("intrinsic_scattering", true)) input.unheeded.push_back({"intrinsic_scattering", all_processes});
  if (names.numbers("volume_factor", {}, "1").front() != 1)
    input.unheeded.push_back({"volume_factor", "give the --thickness of a layer"});
  const std::vector<std::string_view> lines = lines_of(text);
  if (input.isotopes && std::any_of(lines.begin(), lines.end(), [](auto line) { return trim(line) == "ISOTOPES"; }))
    input.unheeded.push_back({"the card ISOTOPES", "give mixtures that are not natural with --isotopes"});
  return input;
}

std::vector<std::filesystem::path> thermal_inputs(const Folder& folder) {
  std::vector<std::filesystem::path> inputs;
  for (const std::filesystem::path& path : named_like_thermal_inputs(folder))
    if (read_start(path).find("&tkinput") != std::string::npos) inputs.push_back(path);
  return inputs;
}

void warn_of_empty_thermal_inputs(const Folder& folder, Reporter& reporter) {
  for (const std::filesystem::path& path : named_like_thermal_inputs(folder))
    if (trim(read_start(path)).empty())
      reporter.warn(fmt::format("{} is empty. If it was the input of d3_tk.x, its choice of files and isotopes is lost",
                                path.string()));
}

std::filesystem::path thermal_file(const Folder& folder, int order) {
  const char* option = order == 2 ? "--fc2" : "--fc3";
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& path : thermal_inputs(folder)) {
    const ThermalInput input = parsed_file(path, parse_thermal_input);
    const std::filesystem::path file = required_file(path, order == 2 ? input.harmonic : input.cubic, option);
    if (std::count(files.begin(), files.end(), file) == 0) files.push_back(file);
  }
  return only_one(files, option);
}

}  // namespace viscoheat
