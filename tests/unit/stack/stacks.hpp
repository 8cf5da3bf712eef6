// Stacks for tests.
#pragma once

#include <random>

#include "core/worse.hpp"
#include "stack/solve_stack.hpp"
#include "stack/stack_file.hpp"
#include "support/expect.hpp"
#include "support/warnings.hpp"

namespace viscoheat::test {

inline constexpr std::string_view metal_on_glass = R"toml(
[[layer]]
name = "metal"
thickness = "80 nm"
thermal_conductivity = "150 W/(m K)"
specific_heat = "2.4 MJ/(m3 K)"
conductance = "100 MW/(m2 K)"
[[layer]]
name = "substrate"
thermal_conductivity = ["60 W/(m K)", "30 W/(m K)"]
specific_heat = "1.6 MJ/(m3 K)"
[pump]
power = "1 mW"
radius = "3 um"
[frequency]
frequencies = "100kHz:50MHz:40log"
)toml";

inline Stack stack_of(std::string_view text, const std::vector<std::string>& changes = {}) {
  std::vector<Override> overrides;
  overrides.reserve(changes.size());
  for (const std::string& change : changes) overrides.push_back(parse_override(change));
  Reporter silent;
  return parse_stacks(text, overrides, false, silent).front().stack;
}

/// `keys` have commas between them.
inline StackResult fit_of(const Stack& start, const Record& record, const std::string& keys, Reporter& reporter) {
  return solve_stack({{start}, 1e-3, {{{record}}}, keys}, nullptr, reporter);
}

inline Record with_noise(Record record, double deviation, std::mt19937& random) {
  for (double& value : record.values) value += std::normal_distribution(0.0, deviation)(random);
  return record;
}

/// The largest difference, over the size of the expected value at the same place.
inline double worst_share(const Signal& actual, const Signal& expected) {
  double worst = 0;
  for (std::size_t n = 0; n < expected.size(); ++n) worst = worse(worst, std::abs(actual.at(n) / expected[n] - 1.0));
  return worst;
}

}  // namespace viscoheat::test
