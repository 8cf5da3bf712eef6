// Units, by UDUNITS. Only their spelling is ours.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text/quantity.hpp"

namespace viscoheat {

/// A value in one unit is `size` × the value + `zero` in the other.
struct Scale {
  double size = 1, zero = 0;
};

enum class Spelling {
  udunits,  // as its manual says, so that a radian is 1
  typed,    // as physicists write, such as `W/mK`, `C` or `deg`; a radian is a unit
  header,   // also in the wrong case or with no sign of division, such as `MHZ` or `W_m_K`
};

/// Nothing if `from` is unknown, or measures something else. `to` is spelt for UDUNITS.
std::optional<Scale> conversion(std::string_view from, const std::string& to, Spelling spelling);
/// The same, to the unit in which a `Dimension` is returned.
std::optional<Scale> conversion(std::string_view from, Dimension to, Spelling spelling);

/// Those that messages suggest.
std::vector<std::string_view> usual_units(Dimension dimension);

}  // namespace viscoheat
