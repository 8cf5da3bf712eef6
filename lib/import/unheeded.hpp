// Settings in another code's input that change its physics, and that the importer does not obey.
#pragma once

#include <string>
#include <vector>

#include "core/reporter.hpp"

namespace viscoheat {

struct Unheeded {
  std::string setting;  // as the input spells it
  std::string instead;  // what happens here, and the remedy if there is one
  bool moves_frequencies = false;

  bool operator==(const Unheeded&) const = default;
};

// What happens here in place of a setting that several codes have.
inline constexpr const char* no_boundaries =
    "the crystal is endless here, and visc-coeffs --size or bte-solve adds its walls";
inline constexpr const char* no_four_phonons =
    "four-phonon scattering is left out, unless scatter-diag gets --four-phonons or --rates";
inline constexpr const char* no_classical_limit = "the statistics are always Bose's";
inline constexpr const char* all_processes = "all three-phonon processes count, each with its own strength";
inline constexpr const char* unknown_setting = "it is not known here";

/// Unless `for_transport`, only of those that can move the frequencies.
inline void warn_of_unheeded(const std::string& file, const std::vector<Unheeded>& settings, bool for_transport,
                             Reporter& reporter) {
  for (const Unheeded& unheeded : settings)
    if (for_transport || unheeded.moves_frequencies)
      reporter.warn(unheeded.setting + " in " + file + " is not obeyed: " + unheeded.instead);
}

}  // namespace viscoheat
