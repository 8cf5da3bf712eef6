#include "import/phono3py_yaml.hpp"
#include "import/phonopy_text.hpp"

#include "fuzz.hpp"

void viscoheat::fuzz::feed(std::string_view text) {
  try_each([&] { parse_poscar(text); }, [&] { parse_born(text, simple_cubic()); },
           [&] { parse_phono3py_yaml(text, std::nullopt); });
}
