// The four laws of heat flow that bte-solve sets side by side.
#pragma once

#include <array>

namespace viscoheat {

enum class Law { boltzmann, viscous, diffusive, fourier };

struct LawName {
  Law law;
  const char* suffix;  // of its variables and columns
  const char* label;
};

inline constexpr std::array<LawName, 4> all_laws = {{{Law::boltzmann, "", "Boltzmann"},
                                                     {Law::viscous, "_viscous", "viscous"},
                                                     {Law::diffusive, "_diffusive", "viscous, diffusive"},
                                                     {Law::fourier, "_fourier", "Fourier"}}};

}  // namespace viscoheat
