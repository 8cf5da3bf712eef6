// mass · y′ + stiffness · y = load(t) + reaction, with y = prescribed(t) + basis · x and basisᵀ · reaction = 0.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "sparse/block_solver.hpp"

namespace viscoheat::sparse {

/// Both matrices are symmetric, and any sum of them with positive weights is quasi-definite.
struct LinearSystem {
  Sparse stiffness, mass, basis;
  std::function<Eigen::VectorXd(double)> load, prescribed;
  /// Those of the free unknowns, for a system that is too large to factorise whole.
  std::optional<Fields> fields = {};

  /// Solves with a sum of the two reduced matrices. An iteration stops at the relative error `tolerance`.
  /// It uses `product`, if that is given, in place of the matrix.
  Factorised<double> solver(Sparse upper, double tolerance,
                            std::function<Eigen::VectorXd(const Eigen::VectorXd&)> product = nullptr) const;
};

struct State {
  Eigen::VectorXd values, reaction;
};

/// With the load and prescribed values at t = 0.
State steady_state(const LinearSystem& system);

/// The response when those are amplitudes of exp(iωt). Threads may share it.
class HarmonicSolver {
 public:
  explicit HarmonicSolver(const LinearSystem& system);

  /// The real and the imaginary part.
  std::array<State, 2> response(double angular_frequency) const;

 private:
  const LinearSystem& system_;
  Eigen::VectorXd load_, prescribed_;
  Sparse reduced_stiffness_, reduced_mass_;
};

}  // namespace viscoheat::sparse
