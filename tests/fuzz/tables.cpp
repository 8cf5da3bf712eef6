#include "comparison/measurements.hpp"
#include "crystal/isotopes.hpp"
#include "import/phonopy/cell_matrices.hpp"
#include "text/quantity.hpp"
#include "text/text_file.hpp"
#include "transport/material_table.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  Reporter silent;
  try_each([&] { parse_material_table(decode_text(decompress(std::string(text), 1 << 20)), silent); },
           [&] { parse_measurements(decode_text(std::string(text)), silent); },
           [&] { parse_list(text, Dimension::length); }, [&] { parse_isotopes(text); },
           [&] { parse_supercell_matrix(text); }, [&] { parse_primitive_matrix(text); });
}
