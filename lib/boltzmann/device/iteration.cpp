#include "boltzmann/device/iteration.hpp"

#include <omp.h>

#include "boltzmann/device/slow_solver.hpp"
#include "core/error.hpp"
#include "core/worse.hpp"
#include "sparse/gmres.hpp"

namespace viscoheat {
namespace {

using Eigen::VectorXd;

constexpr int max_sweeps = 1500, expected_sweeps = 30;

/// As many vectors as fit in about a gigabyte, within reason.
int krylov_vectors(double state_size) { return static_cast<int>(std::clamp(1.5e8 / state_size, 12.0, 80.0)); }

}  // namespace

Iterated iterated(const MomentLayout& layout, const HeatSources& sources, double tolerance, Reporter& reporter) {
  Sweep sweep(layout);
  const SlowSolver slow(layout);
  const std::string task = fmt::format("{} cells", layout.simplices.cells.size());
  int steps = 0;
  const auto change_of = [&](const VectorXd& state, const HeatSources* driven) {
    reporter.progress(task, std::tanh(static_cast<double>(steps++) / expected_sweeps) * 0.999);
    VectorXd change = sweep(state, driven);
    change -= state;
    slow.complete(change);
    return change;
  };
  std::optional<VectorXd> state =
      sparse::gmres<double>([&](const VectorXd& vector) -> VectorXd { return -change_of(vector, nullptr); },
                            change_of(VectorXd::Zero(layout.size()), &sources), tolerance, max_sweeps,
                            krylov_vectors(static_cast<double>(layout.size())));
  if (!state)
    fail("the iteration has not converged after {} sweeps: ask for a larger --tolerance, or give a grain size",
         max_sweeps);
  *state += change_of(*state, &sources);  // ends on a correction, which makes the currents balance
  reporter.progress(task, 1);
  return {std::move(*state), steps, sweep.work};
}

// The error at least halves with each step, so the last change bounds it, with a margin. The change before, reduced by
// a little less than the best convergence would give, guards against two models that agree by chance.
double refinement_error(double last_change, double earlier_change) {
  return worse(1.5 * last_change, earlier_change / 3);
}

double iteration_memory(const SweptModes& gas, const Simplices& simplices, double growth) {
  const double cells = growth * static_cast<double>(simplices.cells.size()), unknowns = simplices.nodes() * cells;
  const double of_walls = std::pow(growth, 1 - 1.0 / simplices.dimension), passages = of_walls * simplices.passages;
  const auto rank = static_cast<double>(gas.parts[0].basis.cols() + gas.parts[1].basis.cols()),
             pairs = static_cast<double>(gas.size());
  const double state = unknowns * rank + of_walls * simplices.dimension * simplices.mirrors * pairs,
               threads = omp_get_max_threads();
  const double orders = cells * (pairs / max_bundle + 100), slow_solver = 3500 * cells;
  return 1e8 + 8 * (state * (krylov_vectors(state) + 7 + threads) + 3 * max_bundle * unknowns * threads + orders +
                    4 * pairs * rank + slow_solver + 2 * pairs * passages * passages);
}

}  // namespace viscoheat
