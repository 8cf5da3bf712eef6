#include "boltzmann/device/iteration.hpp"

#include <omp.h>

#include "core/error.hpp"
#include "core/worse.hpp"
#include "sparse/gmres.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

constexpr int max_sweeps = 1500, expected_sweeps = 30;

/// As many vectors as fit in about a gigabyte, within reason.
int krylov_vectors(double state_size) { return static_cast<int>(std::clamp(1.5e8 / state_size, 12.0, 80.0)); }

std::optional<MatrixXd> gmres_in_parts(const std::function<MatrixXd(const MatrixXd&)>& apply, const MatrixXd& right,
                                       double tolerance) {
  const int restart = krylov_vectors(static_cast<double>(right.size()));
  if (right.cols() == 1) {
    const std::optional<Eigen::VectorXd> solution =
        sparse::gmres<double>([&](const Eigen::VectorXd& vector) -> Eigen::VectorXd { return apply(vector); }, right,
                              tolerance, max_sweeps, restart);
    return solution ? std::optional<MatrixXd>(*solution) : std::nullopt;
  }
  const auto joined = [](const MatrixXd& parts) { return sparse::joined(parts.col(0), parts.col(1)); };
  const std::optional<Eigen::VectorXcd> solution = sparse::gmres<std::complex<double>>(
      [&](const Eigen::VectorXcd& vector) { return joined(apply(sparse::in_parts(vector))); }, joined(right), tolerance,
      max_sweeps, restart);
  return solution ? std::optional(sparse::in_parts(*solution)) : std::nullopt;
}

}  // namespace

Iterated Iteration::solved(std::complex<double> s, const HeatSources& sources, const Conductors::Loads* of_conductors,
                           double tolerance, Reporter& reporter) const {
  Sweep sweep(plan_, s, tolerance / 10);
  const sparse::ShiftedSolver solve_slow = slow_.factorised(s),
                              solve_conductors = conductors_ != nullptr ? sparse::shifted_solver(conductors_->stiffness,
                                                                                                 conductors_->mass, s)
                                                                        : nullptr;
  const auto in_conductors = [&](const MatrixXd& state, bool driven) {
    return conductors_->temperatures(solve_conductors, s, layout_.crossed(state), driven ? of_conductors : nullptr);
  };
  const auto emission_of = [&](const MatrixXd& state, bool driven) {
    MatrixXd beyond = conductors_ != nullptr ? conductors_->at_walls(in_conductors(state, driven))
                                             : MatrixXd(MatrixXd::Zero(layout_.simplices.wall_corners(), state.cols()));
    if (driven && sources.baths.size() > 0) beyond.col(0) += sources.baths;
    Emission emission = layout_.emission(state, beyond);
    if (driven) emission.alike.col(0) += sources.added;
    return emission;
  };
  const std::string task = fmt::format("{} cells", layout_.simplices.cells.size());
  int steps = 0;
  const auto change_of = [&](const MatrixXd& state, bool driven) {
    reporter.progress(task, std::tanh(static_cast<double>(steps++) / expected_sweeps) * 0.999);
    MatrixXd change = sweep(state, emission_of(state, driven), driven ? &sources : nullptr);
    change -= state;
    slow_.complete(solve_slow, s, emission_of(change, false), change);
    return change;
  };
  std::optional<MatrixXd> state =
      gmres_in_parts([&](const MatrixXd& vector) -> MatrixXd { return -change_of(vector, false); },
                     change_of(MatrixXd::Zero(layout_.size(), sparse::parts_at(s)), true), tolerance);
  if (!state)
    fail("the iteration has not converged after {} sweeps: ask for a larger --tolerance, or give a grain size",
         max_sweeps);
  *state += change_of(*state, true);  // ends on a correction, which makes the currents balance
  reporter.progress(task, 1);
  MatrixXd temperatures = conductors_ != nullptr ? in_conductors(*state, true) : MatrixXd();
  return {std::move(*state), std::move(temperatures), steps, sweep.work};
}

// The error at least halves with each step, so the last change bounds it, with a margin. The change before, reduced by
// a little less than the best convergence would give, guards against two models that agree by chance.
double refinement_error(double last_change, double earlier_change) {
  return worse(1.5 * last_change, earlier_change / 3);
}

double iteration_memory(const SweptModes& gas, const Simplices& simplices, int parts, double growth) {
  const double cells = growth * static_cast<double>(simplices.cells.size()), unknowns = simplices.nodes() * cells;
  const double of_walls = std::pow(growth, 1 - 1.0 / simplices.dimension), passages = of_walls * simplices.passages;
  const auto rank = static_cast<double>(gas.parts[0].basis.cols() + gas.parts[1].basis.cols()),
             pairs = static_cast<double>(gas.size());
  const double state = parts * unknowns * rank,
               threads = omp_get_max_threads();
  const double orders = cells * (pairs / batch_lanes + 100), slow_solver = 3500 * cells;
  return 1e8 + 8 * (state * (krylov_vectors(state) + 7 + threads) + orders + 4 * pairs * rank +
                    parts * (3 * batch_lanes * unknowns * threads + slow_solver+0*passages));
}

}  // namespace viscoheat
