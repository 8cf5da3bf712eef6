// The small text files of a phonopy or phono3py run.
#pragma once

#include <string_view>

#include "import/foreign.hpp"

namespace viscoheat {

/// VASP's POSCAR, with natural masses.
Structure parse_poscar(std::string_view text);

/// BORN, which lists the charges of inequivalent atoms only. The scheme of the result is not set.
Dipoles parse_born(std::string_view text, const Structure& primitive);

}  // namespace viscoheat
