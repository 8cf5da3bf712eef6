// The preconditioner of a device: the same discrete equations, projected on the gas's few slow distributions.
//
// A sweep moves heat by one free path, and this moves it across the whole device. It holds θ⁰ and the solutions for
// κ, so it is exact in the limit of diffusion, and a corrected distribution conserves energy in every cell.
#pragma once

#include "boltzmann/device/moments.hpp"
#include "sparse/sparse_solver.hpp"

namespace viscoheat {

class SlowSolver {
 public:
  explicit SlowSolver(const MomentLayout& layout);

  /// A sweep has changed the moments by `change`. Adds what scattering that again and again would make of it.
  void complete(Eigen::VectorXd& change) const;

 private:
  /// The slow distributions in the modes that reach a wall, and those times the flow of the modes that leave it.
  struct AtMirror {
    Eigen::MatrixXd arriving, leaving;
  };
  const Vector3& normal_of(int wall) const { return layout_.simplices.normal_of(layout_.simplices.walls[wall]); }
  const AtMirror& mirror_for(int wall);
  /// What a wall returns into the slow distributions, for each one that arrives.
  Eigen::MatrixXd reflection(int wall) const;
  Sparse matrix() const;

  const MomentLayout& layout_;
  long count_;
  const Eigen::VectorXd& parities_;         // with the odd equations negated the matrix is symmetric
  std::array<Eigen::MatrixXd, 2> moments_;  // of the slow distributions
  std::vector<Eigen::VectorXd> arrivals_;   // the heat flow of each at each wall
  std::map<std::pair<const std::vector<int>*, bool>, AtMirror> mirrors_;  // by the images, and the side that it faces
  std::vector<const AtMirror*> at_mirrors_;                               // for each wall
  sparse::Factorised<double> solve_;
};

}  // namespace viscoheat
