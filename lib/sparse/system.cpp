#include "sparse/system.hpp"

#include "core/error.hpp"
#include "sparse/fixed_point.hpp"

namespace viscoheat::sparse {
namespace {

constexpr double pass_tolerance = 1e-5;  // of an iterative solver, in each of the two passes below

/// They make the unknowns of different fields comparable.
Eigen::VectorXd weights_of(const Sparse& matrix) { return Eigen::VectorXd(matrix.diagonal()).cwiseAbs().cwiseSqrt(); }

/// Solves, and improves the solution once with its own residual. A second correction as large as the first
/// shows a matrix that is singular but for rounding.
template <typename Scalar, typename Correction>
Eigen::VectorX<Scalar> refined_solution(const System& system, const Eigen::VectorXd& prescribed,
                                        const Correction& correction_of) {
  using Vector = Eigen::VectorX<Scalar>;
  Vector values = prescribed.cast<Scalar>();
  const Eigen::VectorXd weights = weights_of(system.stiffness);
  Vector correction;
  for (int pass = 0; pass < 2; ++pass) {
    correction = correction_of(values);
    values -= correction;
  }
  if (!((weights.asDiagonal() * correction).norm() <= 1e-3 * (weights.asDiagonal() * values).norm()))
    fail("the equations are singular or too badly conditioned: check that something resists the flow");
  return values;
}

/// Tries the whole drive at once, and where that fails, turns it up in steps. Each step starts from the matrix as it is
/// at the last state that was found.
State nonlinear_steady_state(const System& system, const Excess& excess) {
  constexpr double shortest_stride = 1e-7;
  constexpr int most_tries = 200;
  const Eigen::VectorXd load = system.load(0), prescribed = system.prescribed(0);
  State state{0 * load, 0 * load};
  double reached = 0, stride = 1;
  std::string obstacle = "the temperature may run away";
  for (int tries = 0; reached < 1;) {
    const Sparse frozen = reached > 0 ? excess.frozen(state.values)[0] : system.stiffness;
    const Factorised<double> solve = system.solver(reduced(frozen, system.basis), 100 * pass_tolerance);
    const auto solve_free = [&](const Eigen::VectorXd& right) -> Eigen::VectorXd {
      return system.basis * solve(system.basis.transpose() * right);
    };
    const Eigen::VectorXd slope = prescribed + solve_free(load - frozen * prescribed);
    for (const double start = reached; reached == start; stride /= 4) {
      if (stride < shortest_stride || ++tries > most_tries)
        fail("no steady state is found past {:.3g}% of the heating: {}", 100 * reached, obstacle);
      const double share = std::min(1.0, start + stride);
      const auto reaction = [&](const Eigen::VectorXd& values) -> Eigen::VectorXd {
        return system.stiffness * values + excess.forces(values, {}, 0, share) - share * load;
      };
      const FixedPoint found =
          fixed_point([&](const Eigen::VectorXd& values) { return solve_free(reaction(values)); },
                      state.values + (share - start) * slope, weights_of(frozen), excess.tolerance);
      if (!found.obstacle.empty()) obstacle = found.obstacle;
      if (!found.converged) continue;
      state = {found.values, reaction(found.values), found.error};
      reached = share;
      stride *= 10;
    }
  }
  return state;
}

}  // namespace

Factorised<double> System::solver(Sparse upper, double tolerance,
                                  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> product) const {
  // Eigen's sparse matrices cannot be moved, but a returned one is not copied.
  const auto taken = [&] {
    Sparse matrix;
    matrix.swap(upper);
    return matrix;
  };
  return fields ? block_solver(taken(), *fields, tolerance, std::move(product)) : factorise(taken());
}

State steady_state(const System& system) {
  if (system.excess) return nonlinear_steady_state(system, *system.excess);
  const Eigen::VectorXd load = system.load(0);
  const auto reaction = [&](const Eigen::VectorXd& values) -> Eigen::VectorXd {
    return system.stiffness * values - load;
  };
  const auto product = [&](const Eigen::VectorXd& free) -> Eigen::VectorXd {
    const Eigen::VectorXd values = system.basis * free, forces = system.stiffness * values;
    return system.basis.transpose() * forces;
  };
  const Factorised<double> solve = system.solver(reduced(system.stiffness, system.basis), pass_tolerance, product);
  const Eigen::VectorXd values =
      refined_solution<double>(system, system.prescribed(0), [&](const Eigen::VectorXd& guess) -> Eigen::VectorXd {
        return system.basis * solve(system.basis.transpose() * reaction(guess));
      });
  return {values, reaction(values)};
}

HarmonicSolver::HarmonicSolver(const System& system)
    : system_(system),
      load_(system.load(0)),
      prescribed_(system.prescribed(0)),
      reduced_stiffness_(reduced(system.stiffness, system.basis)),
      reduced_mass_(reduced(system.mass, system.basis)) {}

std::array<State, 2> HarmonicSolver::response(double angular_frequency) const {
  using Complex = std::complex<double>;
  // Products are taken with the real and the imaginary part in turn.
  const auto times = [](const auto& matrix, const Eigen::VectorXcd& values) {
    const Eigen::VectorXd real = values.real(), imaginary = values.imag();
    return joined(matrix * real, matrix * imaginary);
  };
  const auto reaction = [&](const Eigen::VectorXcd& values) -> Eigen::VectorXcd {
    return times(system_.stiffness, values) + Complex(0, angular_frequency) * times(system_.mass, values) - load_;
  };
  const Sparse imaginary = angular_frequency * reduced_mass_;
  const Factorised<Complex> solve = !system_.fields
                                        ? factorise(reduced_stiffness_, imaginary)
                                        : block_solver(reduced_stiffness_, imaginary, *system_.fields, pass_tolerance);
  const auto correction = [&](const Eigen::VectorXcd& values) {
    return times(system_.basis, solve(times(system_.basis.transpose(), reaction(values))));
  };
  const Eigen::VectorXcd values = refined_solution<Complex>(system_, prescribed_, correction),
                         reactions = reaction(values);
  return {State{values.real(), reactions.real()}, State{values.imag(), reactions.imag()}};
}

}  // namespace viscoheat::sparse
