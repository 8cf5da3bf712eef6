// Supercells and primitive cells as phono3py's --dim and --pa give them.
#pragma once

#include <string_view>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// Reads `2,2,2` or nine numbers by rows, with commas or blanks between them.
Matrix3i parse_supercell_matrix(std::string_view text);

/// Reads P, F, I, A, C or R, or nine numbers or fractions by rows.
Matrix3 parse_primitive_matrix(std::string_view text);

}  // namespace viscoheat
