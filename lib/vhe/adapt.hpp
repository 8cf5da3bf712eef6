// Solving a device to a tolerance, by grading and refining its mesh.
#pragma once

#include "vhe/device_equations.hpp"
#include "vhe/runs.hpp"

namespace viscoheat {

struct SolverSettings {
  double tolerance = 1e-4;  // relative, on the heat current
  std::optional<int> order = {};
  std::optional<long> max_unknowns = {};
};

/// The solutions on the last mesh.
struct Solved {
  fem::Space space;
  Run viscous, fourier;
  double error;  // the estimate that `tolerance` bounds, unless the limit of unknowns stopped the refinement
  long unknowns;
};

Solved solve_adaptively(const Device& device, const DeviceEquations& equations, const SolverSettings& settings,
                        Reporter& reporter);

}  // namespace viscoheat
