#include "import/d3q.hpp"

#include "fuzz.hpp"

void viscoheat::fuzz::feed(std::string_view text) {
  try_each([&] { is_mat2r(text); }, [&] { parse_mat2r(text); }, [&] { parse_mat3r(text); });
}
