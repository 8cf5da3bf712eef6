// A run of pump-probe, which is also that of bte-solve --stack.
#pragma once

#include "cli/tool.hpp"

namespace viscoheat {

/// Reads the stack file and its measurements, solves, fits, and writes the result.
void run_stack(Tool& tool);

}  // namespace viscoheat
