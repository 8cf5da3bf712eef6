#include "import/phonopy/force_files.hpp"

#include <algorithm>

#include "text/line_reader.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

/// The first lines of FORCE_SETS have one, one, one and three numbers, or else all six. Those of constants never do.
bool starts_like_force_sets(const std::string& start) {
  std::vector<int> counts;
  for (LineReader reader(start); counts.size() < 4 && !reader.at_end();) {
    const std::string_view line = reader.line("").rest_of_line();
    if (line.find_first_not_of("0123456789+-.e \t\r") != std::string_view::npos) return false;
    for (counts.push_back(0); reader.line_has_more(); reader.word()) ++counts.back();
  }
  return counts == std::vector{1, 1, 1, 3} || counts == std::vector{6, 6, 6, 6};
}

std::filesystem::path first_with_forces(const Folder& folder, const RunTexts& texts,
                                        std::initializer_list<const char*> patterns, std::string_view option) {
  for (const char* pattern : patterns) {
    std::vector<std::filesystem::path> files = folder.all({pattern});
    std::erase_if(files, [&](const auto& file) { return named_like(file, ".yaml") && !yaml_has_forces(file, texts); });
    if (!files.empty()) return only_one(files, option);
  }
  return {};
}

}  // namespace

bool is_phonopy_yaml(const std::filesystem::path& file) {
  if (named_like(file, ".yaml")) return true;
  const std::string start = read_start(file);
  return start.starts_with("phono3py:") || start.starts_with("phonopy:");
}

bool is_forces_file(const std::filesystem::path& file) {
  if (named_like(file, "forces_fc") || named_like(file, "force_sets") || is_phonopy_yaml(file)) return true;
  const std::string start = read_start(file);
  return start.starts_with("# file:") || starts_like_force_sets(start);
}

bool is_from_phonopy(const std::filesystem::path& file) {
  const auto named = [&](std::initializer_list<const char*> parts) {
    return std::any_of(parts.begin(), parts.end(), [&](const char* part) { return named_like(file, part); });
  };
  if (named({"phono3py", "forces_fc", "_2nd", "_3rd"})) return false;
  if (named({"force_sets", "force_constants"})) return true;
  if (named({".hdf5"})) return false;
  const std::string start = read_start(file);
  return start.starts_with("phonopy:") || starts_like_force_sets(start);
}

bool yaml_has_forces(const std::filesystem::path& file, const RunTexts& texts) {
  if (!is_phonopy_yaml(file)) return false;
  const std::string& text = texts[file];
  // Before the displacements, `force` is the name of a unit.
  const std::size_t start = std::min(text.find("displacement:"), text.find("displacements:"));
  return text.find(" forces:", start) != std::string::npos ||
         text.find(" force:", text.find(" displacement:")) != std::string::npos;
}

std::filesystem::path forces_file(const Folder& folder, const RunTexts& texts, std::string_view option) {
  return first_with_forces(
      folder, texts,
      {"phono3py_params.yaml", "forces_fc3", "phono3py_params*.yaml", "phono3py.yaml", "phono3py_disp.yaml"}, option);
}

std::filesystem::path phonopy_forces_file(const Folder& folder, const RunTexts& texts, std::string_view option) {
  return first_with_forces(folder, texts, {"phonopy_params*.yaml", "force_sets", "phonopy.yaml"}, option);
}

}  // namespace viscoheat
