// The preconditioner of a device: the same discrete equations, projected on the gas's few slow distributions.
//
// A sweep moves heat by one free path, and this moves it across the whole device. It holds θ⁰ and the solutions for
// κ, so it is exact in the limit of diffusion, and a corrected distribution conserves energy.
// The conductors are a part of the same system.
#pragma once

#include "boltzmann/device/slow_equations.hpp"

namespace viscoheat {

class SlowSolver {
 public:
  /// The arguments are those of the SlowEquations.
  SlowSolver(const MomentLayout& layout, const Conductors* conductors, bool floating);

  /// Exact, except in a solid, whose factors would be too large.
  sparse::ShiftedSolver factorised(std::complex<double> s) const;
  /// A sweep has changed the state by `change`, from which the walls would send `emission`. Adds what scattering that
  /// again and again would make of it.
  void complete(const sparse::ShiftedSolver& solve, std::complex<double> s, const Emission& emission,
                Eigen::MatrixXd& change) const;

 private:
  Eigen::MatrixXd load_from(const MatrixRef& scattered, const Emission& emission, long part) const;

  const MomentLayout& layout_;
  SlowEquations equations_;
  Sparse stiffness_, mass_;  // the upper triangles, if they are to be factorised
};

}  // namespace viscoheat
