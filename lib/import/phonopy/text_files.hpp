// The small text files of a phonopy or phono3py run.
#pragma once

#include <string_view>

#include "import/foreign.hpp"

namespace viscoheat {

/// VASP multiplies Cartesian positions by the scale factor, and TDEP does not.
enum class PoscarReader { vasp, tdep };

/// VASP's POSCAR, with natural masses. `elements`, if given, name its species. It may be a supercell.
Structure parse_poscar(std::string_view text, const std::vector<std::string>& elements, Reporter& reporter,
                       PoscarReader program = PoscarReader::vasp);

/// The places of its atoms alone, whether it names their elements or not.
Structure parse_poscar_sites(std::string_view text, PoscarReader program = PoscarReader::vasp);

/// phonopy's BORN, which lists the charges of inequivalent atoms only, or ALAMODE's BORNINFO, which has three numbers
/// to a line. The scheme of the result is not set.
Dipoles parse_born(std::string_view text, const Structure& primitive,
                   double symmetry_tolerance = usual_symmetry_tolerance);

}  // namespace viscoheat
