// mass · y′ + stiffness · y = load(t) + reaction, with y = prescribed(t) + basis · x and basisᵀ · reaction = 0.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "sparse/block_solver.hpp"

namespace viscoheat::sparse {

/// What makes a system nonlinear: its left side gains content(y)′ + forces(y, y′, t).
struct Excess {
  std::function<Eigen::VectorXd(const Eigen::VectorXd& values)> content;
  /// `rates` is empty in a steady state. Whatever drives the system is scaled by `share`.
  std::function<Eigen::VectorXd(const Eigen::VectorXd& values, const Eigen::VectorXd& rates, double time, double share)>
      forces;
  /// The stiffness and the mass of a linear system that is like the whole near these values.
  std::function<std::array<Sparse, 2>(const Eigen::VectorXd& values)> frozen;
  double tolerance;  // of the iteration, relative
};

/// Both matrices are symmetric, and any sum of them with positive weights is quasi-definite.
struct System {
  Sparse stiffness, mass, basis;
  std::function<Eigen::VectorXd(double)> load, prescribed;
  /// Those of the free unknowns, for a system that is too large to factorise whole.
  std::optional<Fields> fields = {};
  std::optional<Excess> excess = {};

  /// Solves with a sum of the two reduced matrices. An iteration stops at the relative error `tolerance`.
  /// It uses `product`, if that is given, in place of the matrix.
  Factorised<double> solver(Sparse upper, double tolerance,
                            std::function<Eigen::VectorXd(const Eigen::VectorXd&)> product = nullptr) const;
};

struct State {
  Eigen::VectorXd values, reaction;
  double error = 0;  // that an iteration has left, relative
};

/// With the load and prescribed values at t = 0.
State steady_state(const System& system);

/// The response of a linear system when those are amplitudes of exp(iωt). Threads may share it.
class HarmonicSolver {
 public:
  explicit HarmonicSolver(const System& system);

  /// The real and the imaginary part.
  std::array<State, 2> response(double angular_frequency) const;

 private:
  const System& system_;
  Eigen::VectorXd load_, prescribed_;
  Sparse reduced_stiffness_, reduced_mass_;
};

}  // namespace viscoheat::sparse
