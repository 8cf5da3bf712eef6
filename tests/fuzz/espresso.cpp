#include "import/espresso/q2r.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  try_each([&] { parse_q2r_text(text); }, [&] { parse_q2r_xml(text); });
}
