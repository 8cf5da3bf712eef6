// The five laws of heat flow that bte-solve sets side by side.
#pragma once

#include <array>

namespace viscoheat {

enum class HeatLaw { boltzmann, viscous, diffusive, fourier, kinetic };

struct LawName {
  HeatLaw law;
  const char* suffix;  // of its variables and columns
  const char* label;
};

inline constexpr std::array<LawName, 5> all_laws = {{{HeatLaw::boltzmann, "", "Boltzmann"},
                                                     {HeatLaw::viscous, "_viscous", "viscous"},
                                                     {HeatLaw::diffusive, "_diffusive", "viscous, diffusive"},
                                                     {HeatLaw::fourier, "_fourier", "Fourier"},
                                                     {HeatLaw::kinetic, "_kinetic", "viscous, kinetic"}}};

}  // namespace viscoheat
