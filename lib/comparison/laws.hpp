// The four laws of heat flow that bte-solve sets side by side.
#pragma once

#include <array>

namespace viscoheat {

enum class HeatLaw { boltzmann, viscous, diffusive, fourier };

struct LawName {
  HeatLaw law;
  const char* suffix;  // of its variables and columns
  const char* label;
};

inline constexpr std::array<LawName, 4> all_laws = {{{HeatLaw::boltzmann, "", "Boltzmann"},
                                                     {HeatLaw::viscous, "_viscous", "viscous"},
                                                     {HeatLaw::diffusive, "_diffusive", "viscous, diffusive"},
                                                     {HeatLaw::fourier, "_fourier", "Fourier"}}};

}  // namespace viscoheat
