#include "import/phono3py_yaml.hpp"
#include "import/phonopy_text.hpp"
#include "import/units.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  Reporter silent;
  try_each([&] { parse_poscar(text, {}, silent); }, [&] { parse_born(text, simple_cubic()); },
           [&] { parse_phono3py_yaml(text); }, [&] { parse_constant_unit(text, 3); });
}
