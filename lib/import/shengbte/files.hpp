// The input files of ShengBTE and FourPhonon.
#pragma once

#include <string_view>

#include "import/supercell.hpp"

namespace viscoheat {

struct Control {
  Structure structure;
  Vector3i supercell;
  Dipoles dipoles;
  bool espresso;  // the harmonic constants are in espresso.ifc2
  IsotopeChoice isotopes;
};

bool is_control(std::string_view text);
Control parse_control(std::string_view text);

StoredShape second_order_shape(std::string_view text);

/// FORCE_CONSTANTS_2ND, which is phonopy's FORCE_CONSTANTS, in full or compact form and in the units of the file.
SupercellRows parse_second_order(std::string_view text, const Supercell& supercell);

struct ThirdOrder {
  ForeignTerms<CubicTerm> cubic;
  double strain = 0;  // how far its Cartesian vectors are from lattice vectors, as a share of their length
};

/// FORCE_CONSTANTS_3RD. Its Cartesian vectors must be lattice vectors of `structure`, but for `most_strain`.
ThirdOrder parse_third_order(std::string_view text, const Structure& structure, double most_strain = 0);

}  // namespace viscoheat
