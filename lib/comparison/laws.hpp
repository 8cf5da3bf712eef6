// The five laws of heat flow that bte-solve sets side by side.
#pragma once

#include <array>

#include "transport/conduction.hpp"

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

/// That of a viscous law.
inline Conduction conduction_of(HeatLaw law) {
  return law == HeatLaw::viscous ? Conduction::total : Conduction::diffusive;
}

}  // namespace viscoheat
