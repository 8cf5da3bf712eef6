// Which files make up a crystal.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/reporter.hpp"
#include "core/tensor.hpp"

namespace viscoheat {

/// Paths are empty where there is no such file.
struct Sources {
  std::filesystem::path harmonic, cubic, cell, born;
  // For a POSCAR, as phono3py's --dim, --dim-fc2 and --pa.
  std::optional<Matrix3i> supercell, harmonic_supercell;
  std::optional<Matrix3> primitive;
  std::string unit;  // of supercell constants, such as `Ry/au^2`; "" to take it from the files
};

/// Fills in the files that `given` lacks from those in the folder of an earlier run.
Sources find_sources(const std::filesystem::path& folder, Sources given, Reporter& reporter);

/// Reads `2,2,2` or nine numbers by rows, with commas or blanks between them.
Matrix3i parse_supercell_matrix(std::string_view text);

/// Reads P, F, I, A, C or R, or nine numbers or fractions by rows.
Matrix3 parse_primitive_matrix(std::string_view text);

}  // namespace viscoheat
