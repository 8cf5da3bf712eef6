// The input of d3_tk.x, which computes the conductivity.
#pragma once

#include <optional>

#include "import/folder.hpp"
#include "import/unheeded.hpp"

namespace viscoheat {

struct ThermalInput {
  std::string harmonic, cubic;  // file_mat2 and file_mat3
  bool isotopes = false;
  std::vector<Unheeded> unheeded = {};
};

ThermalInput parse_thermal_input(std::string_view text);

/// The files in a folder that are such inputs.
std::vector<std::filesystem::path> thermal_inputs(const Folder& folder);

/// Of the files that are named like such inputs.
void warn_of_empty_thermal_inputs(const Folder& folder, Reporter& reporter);

/// The file of this order that they name. Empty if there is no input, and an error if that file is missing.
std::filesystem::path thermal_file(const Folder& folder, int order);

}  // namespace viscoheat
