// What the tools that solve the Boltzmann equation share: their input and their tolerance.
#pragma once

#include "cli/tool.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

inline const Option single_mode_option{"single-mode", "",
                                       "give each mode one relaxation time, so that nothing flows collectively"};

/// INPUT with its collision matrix, or without it for `--single-mode`.
Relaxons input_relaxons(Tool& tool);

/// That of `--tolerance`.
double tolerance_from(const Options& options, double otherwise, double least);

}  // namespace viscoheat
