// Everything that pump-probe does: the prediction, a fit to measurements, its errors, and Fourier's law beside them.
#pragma once

#include "stack/prediction.hpp"
#include "stack/stack_result.hpp"

namespace viscoheat {

struct StackTask {
  Stacks stacks;  // one, or one for each measurement
  double tolerance = 1e-3;
  std::vector<SavedSweep> sweeps = {};                  // one for each stack, or none
  std::string fitted_keys = {}, sensitivity_keys = {};  // with commas between them. A fit needs sweeps
};

/// Fails if a stack is past a limit, or a key cannot be varied. It needs no crystal.
void check_task(const StackTask& task);

/// `relaxons` may be null if no stack has a crystal.
StackResult solve_stack(const StackTask& task, const Relaxons* relaxons, Reporter& reporter);

}  // namespace viscoheat
