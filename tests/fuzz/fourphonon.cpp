#include "import/shengbte/fourphonon.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  try_each([&] { parse_fourphonon_points(text); }, [&] { parse_fourphonon_rates(text, 2, 300); });
}
