#include "stack/measured_sweep.hpp"
#include "stack/stack_file.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  Reporter silent;
  const auto as_sweep = [&](Timing::Kind kind) {
    return [&, kind] {
      Stack stack{};
      stack.timing.kind = kind;
      parse_sweep(text, text.size() % 4 == 0 ? "t (ps),-,Vin,Vout" : "", stack, silent);
    };
  };
  try_each([&] { parse_stacks(text, {}, false, silent); }, as_sweep(Timing::Kind::frequency),
           as_sweep(Timing::Kind::pulse), as_sweep(Timing::Kind::tdtr));
}
