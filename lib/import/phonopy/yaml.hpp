// phono3py.yaml, phono3py_disp.yaml, their like from phonopy, and the older disp_fc3.yaml, which has one structure.
#pragma once

#include <set>
#include <string_view>

#include "import/phonopy/cell_file.hpp"

namespace viscoheat {

/// Lengths are taken as Å, for the caller to scale. The scheme of the dipoles is not set.
CellFile parse_phono3py_yaml(std::string_view text);

/// The text with blank lines in place of all top-level sections but these. The rest can be hundreds of megabytes.
std::string yaml_sections(std::string_view text, const std::set<std::string_view>& names);

/// The version in the first lines of such a file.
Version written_by(std::string_view text);

}  // namespace viscoheat
