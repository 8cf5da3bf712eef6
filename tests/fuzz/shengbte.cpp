#include "import/shengbte/control.hpp"
#include "import/shengbte/files.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  static const Supercell supercell = locate(simple_cubic(), repeated(simple_cubic(), Vector3i(2, 1, 1).asDiagonal()));
  static const ForeignCrystal header{simple_cubic(), {{}, supercell.matrix}, {}, {}};
  try_each([&] { parse_control(text); }, [&] { parse_control(text, &header); },
           [&] { terms_of<2>(supercell, parse_second_order(text, supercell), 1); },
           [&] { parse_blocks<3>(text, simple_cubic(), 0.03); }, [&] { parse_blocks<4>(text, simple_cubic(), 0.03); });
}
