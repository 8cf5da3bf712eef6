#include "import/phonopy/force_files.hpp"

#include "text/text_file.hpp"

namespace viscoheat {

bool is_phonopy_yaml(const std::filesystem::path& file) {
  const std::string start = read_start(file);
  return named_like(file, ".yaml") || start.starts_with("phono3py:") || start.starts_with("phonopy:");
}

bool is_forces_file(const std::filesystem::path& file) {
  return is_phonopy_yaml(file) || named_like(file, "forces_fc") || read_start(file).starts_with("# file:");
}

bool yaml_has_forces(const std::filesystem::path& file) {
  if (!is_phonopy_yaml(file)) return false;
  const std::string text = read_text_file(file);
  // Before the displacements, `force` is the name of a unit.
  const std::size_t start = std::min(text.find("displacement:"), text.find("displacements:"));
  return text.find(" forces:", start) != std::string::npos ||
         text.find(" force:", text.find(" displacement:")) != std::string::npos;
}

std::filesystem::path forces_file(const Folder& folder, std::string_view option) {
  for (const char* pattern : {"phono3py_params.yaml", "forces_fc3", "phono3py_params*.yaml", "phono3py.yaml",
                              "phono3py_disp.yaml", "phonopy_params*.yaml"}) {
    std::vector<std::filesystem::path> files = folder.all({pattern});
    std::erase_if(files, [](const auto& file) { return named_like(file, ".yaml") && !yaml_has_forces(file); });
    if (!files.empty()) return only_one(files, option);
  }
  return {};
}

}  // namespace viscoheat
