#include "import/alamode/files.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  static const AnphonInput with_cell{.lattice = simple_cubic().lattice};
  try_each([&] { parse_anphon_input(text); }, [&] { parse_alamode_harmonic(text, {}); },
           [&] { parse_alamode_harmonic(text, with_cell); }, [&] { parse_alamode_anharmonic<3>(text, simple_cubic()); },
           [&] { parse_alamode_anharmonic<4>(text, simple_cubic()); });
}
