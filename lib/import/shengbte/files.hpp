// The files of force constants of ShengBTE and FourPhonon.
#pragma once

#include <string_view>

#include "import/supercell.hpp"

namespace viscoheat {

StoredShape second_order_shape(std::string_view text);

/// FORCE_CONSTANTS_2ND, which is phonopy's FORCE_CONSTANTS, in full or compact form and in the units of the file.
SupercellRows parse_second_order(std::string_view text, const Supercell& supercell);

template <int Order>
struct BlockFile {
  ForeignTerms<Order> constants;
  double strain = 0;  // how far its Cartesian vectors are from lattice vectors, as a share of their length
};

/// FORCE_CONSTANTS_3RD or FORCE_CONSTANTS_4TH. Its Cartesian vectors must be lattice vectors of `structure`, but for
/// `most_strain`.
template <int Order>
BlockFile<Order> parse_blocks(std::string_view text, const Structure& structure, double most_strain = 0);

}  // namespace viscoheat
