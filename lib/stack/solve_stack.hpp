// Everything that bte-solve does for a stack: the prediction, a fit to measurements, and Fourier's law beside them.
#pragma once

#include "stack/prediction.hpp"
#include "stack/stack_result.hpp"

namespace viscoheat {

struct StackTask {
  Stack stack;
  double tolerance = 1e-3;
  std::vector<Record> measured = {};
  std::vector<std::string> fitted_keys = {};  // these need measurements
};

/// Fails if a key cannot be fitted, or comes twice.
std::vector<Parameter> parameters_of(const StackTask& task);

/// `relaxons` may be null if the stack has no crystal.
StackResult solve_stack(const StackTask& task, const Relaxons* relaxons, Reporter& reporter);

}  // namespace viscoheat
