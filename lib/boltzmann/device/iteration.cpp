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
int krylov_vectors(double state_size) { return static_cast<int>(std::clamp(1.5e8 / state_size, 16.0, 80.0)); }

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
  Sweep sweep(plan_, s);
  sweep.tolerance = tolerance / 10;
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
  // It ends on a correction, which makes the currents balance as far as no circuit has lost any heat.
  sweep.tolerance /= 1000;
  *state += change_of(*state, true);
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
  const bool solid = simplices.dimension == 3;
  const double cells = growth * static_cast<double>(simplices.cells.size()), unknowns = simplices.nodes() * cells,
               with_conductors = growth * static_cast<double>(simplices.of_mesh.size());
  const auto rank = static_cast<double>(gas.parts[0].basis.cols() + gas.parts[1].basis.cols()),
             pairs = static_cast<double>(gas.size());
  const double state = parts * unknowns * rank, threads = omp_get_max_threads();
  const std::vector<MirrorImage> images =
      mirror_group(mirrors_at_walls(gas.mirrors, simplices), gas.size(), simplices.dimension);
  double circuits = 0;  // as many directions as they have slots, up to their limit
  for (const Circuit& circuit : circuits_of(simplices, images))
    circuits += 16 * parts * pairs / static_cast<double>(images.size()) *
                std::pow(circuit.late_slots * std::pow(growth, 1 - 1.0 / simplices.dimension), 2);
  const double routes = cells * (solid ? pairs / max_simd_width : pairs / batch_lanes + 100),
               slow_solver = 3500 * with_conductors * (solid ? std::cbrt(1 + with_conductors / 1e5) : 1);
  return 1e8 + std::min(circuits, Sweep::memory_for_circuits) +
         8 * (state * (krylov_vectors(state) + 6 + threads) + routes + 5 * pairs * rank +
              parts * (3 * batch_lanes * unknowns * threads + slow_solver));
}

}  // namespace viscoheat
