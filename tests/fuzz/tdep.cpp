#include "import/tdep/files.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  try_each([&] { is_tdep(text); }, [&] { parse_tdep_harmonic(text, simple_cubic()); },
           [&] { parse_tdep_anharmonic<3>(text, simple_cubic()); },
           [&] { parse_tdep_anharmonic<4>(text, simple_cubic()); }, [&] { parse_tdep_isotopes(text, 1); });
}
