#include "import/d3q/input.hpp"
#include "import/d3q/thermal2.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  try_each([&] { is_mat2r(text); }, [&] { parse_mat2r(text); }, [&] { parse_mat3r(text); },
           [&] { parse_thermal_input(text); });
}
