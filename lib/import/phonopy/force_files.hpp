// Which files of a run of phono3py or phonopy hold forces.
#pragma once

#include "import/folder.hpp"
#include "import/run_texts.hpp"

namespace viscoheat {

/// Whether it starts as a YAML file of phono3py or phonopy does, or is named like one.
bool is_phonopy_yaml(const std::filesystem::path& file);

/// Whether it is such a YAML file, or one like FORCES_FC3 or FORCE_SETS.
bool is_forces_file(const std::filesystem::path& file);

/// Whether phonopy wrote it, and not phono3py: its YAML files, FORCE_SETS and FORCE_CONSTANTS.
bool is_from_phonopy(const std::filesystem::path& file);

/// Whether it is a YAML file with forces in it.
bool yaml_has_forces(const std::filesystem::path& file, const RunTexts& texts);

/// The file with phono3py's forces for the third order, or an empty path. Several are an error that names `option`.
std::filesystem::path forces_file(const Folder& folder, const RunTexts& texts, std::string_view option);

/// The same for phonopy's forces.
std::filesystem::path phonopy_forces_file(const Folder& folder, const RunTexts& texts, std::string_view option);

}  // namespace viscoheat
