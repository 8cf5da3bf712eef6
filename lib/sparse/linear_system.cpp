#include "sparse/linear_system.hpp"

#include "core/error.hpp"
#include "sparse/sparse_solver.hpp"

namespace viscoheat::fem {
namespace {

/// Solves, and improves the solution once with its own residual. A second correction as large as the first
/// shows a matrix that is singular but for rounding.
template <typename Scalar, typename Reaction>
Eigen::VectorX<Scalar> refined_solution(const LinearSystem& system, const Eigen::VectorXd& prescribed,
                                        const Factorised<Scalar>& solve, const Reaction& reaction) {
  using Vector = Eigen::VectorX<Scalar>;
  Vector values = prescribed.cast<Scalar>();
  const Eigen::VectorXd weights = Eigen::VectorXd(system.stiffness.diagonal()).cwiseAbs().cwiseSqrt();
  Vector correction;
  for (int pass = 0; pass < 2; ++pass) {
    correction = system.basis * solve(system.basis.transpose() * reaction(values));
    values -= correction;
  }
  if (!((weights.asDiagonal() * correction).norm() <= 1e-3 * (weights.asDiagonal() * values).norm()))
    fail("the equations are singular or too badly conditioned: check that something resists the flow");
  return values;
}

}  // namespace

State steady_state(const LinearSystem& system) {
  const Eigen::VectorXd load = system.load(0);
  const auto reaction = [&](const Eigen::VectorXd& values) -> Eigen::VectorXd {
    return system.stiffness * values - load;
  };
  const Eigen::VectorXd values =
      refined_solution(system, system.prescribed(0), factorise(reduced(system.stiffness, system.basis)), reaction);
  return {values, reaction(values)};
}

HarmonicSolver::HarmonicSolver(const LinearSystem& system)
    : system_(system),
      load_(system.load(0)),
      prescribed_(system.prescribed(0)),
      reduced_stiffness_(reduced(system.stiffness, system.basis)),
      reduced_mass_(reduced(system.mass, system.basis)) {}

std::array<State, 2> HarmonicSolver::response(double angular_frequency) const {
  using Complex = std::complex<double>;
  const Complex rate(0, angular_frequency);
  const auto reaction = [&](const Eigen::VectorXcd& values) -> Eigen::VectorXcd {
    return system_.stiffness * values + rate * (system_.mass * values) - load_;
  };
  const Eigen::SparseMatrix<Complex> upper = reduced_stiffness_.cast<Complex>() + rate * reduced_mass_.cast<Complex>();
  const Eigen::VectorXcd values = refined_solution(system_, prescribed_, factorise(upper), reaction),
                         reactions = reaction(values);
  return {State{values.real(), reactions.real()}, State{values.imag(), reactions.imag()}};
}

}  // namespace viscoheat::fem
