// The files of D3Q's thermal2 codes.
#pragma once

#include <string_view>

#include "import/foreign.hpp"

namespace viscoheat {

/// Whether text that starts like a file of q2r.x is in fact a mat2R.
bool is_mat2r(std::string_view text);

/// Centred or periodic.
ForeignCrystal parse_mat2r(std::string_view text);

/// Dense or sparse. The result has a structure and a third order.
ForeignCrystal parse_mat3r(std::string_view text);

}  // namespace viscoheat
