// CONTROL, the input of ShengBTE and FourPhonon.
#pragma once

#include <string_view>

#include "import/foreign.hpp"
#include "import/unheeded.hpp"

namespace viscoheat {

struct Control {
  Structure structure;
  Vector3i supercell;
  Dipoles dipoles;
  std::string harmonic_file;  // the name that its flags give the harmonic constants
  IsotopeChoice isotopes;
  std::vector<std::string> borrowed;  // the keys that it leaves out, and that are taken from a header
  std::vector<Unheeded> unheeded;
  bool complete;  // it has &flags, which comes last
};

bool is_control(std::string_view text);

/// `header` is the crystal of Quantum ESPRESSO's harmonic file, if there is one.
Control parse_control(std::string_view text, const ForeignCrystal* header = nullptr);

/// `espresso.ifc2`, `infile.forceconstant` or `FORCE_CONSTANTS_2ND`.
std::string harmonic_file_of_control(std::string_view text);

}  // namespace viscoheat
