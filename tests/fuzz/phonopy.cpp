#include "import/phonopy/text_files.hpp"
#include "import/phonopy/units.hpp"
#include "import/phonopy/yaml.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  Reporter silent;
  try_each([&] { parse_poscar(text, {}, silent); }, [&] { parse_poscar(text, {}, silent, PoscarReader::tdep); },
           [&] { parse_born(text, simple_cubic()); }, [&] { parse_phono3py_yaml(text); },
           [&] { parse_constant_unit(text, 3); });
}
