// The preconditioner of a device: the same discrete equations, projected on the gas's few slow distributions.
//
// A sweep moves heat by one free path, and this moves it across the whole device. It holds θ⁰ and the solutions for
// κ, so it is exact in the limit of diffusion, and a corrected distribution conserves energy in every cell.
// The conductors are a part of the same system.
#pragma once

#include "boltzmann/device/conductors.hpp"

namespace viscoheat {

class SlowSolver {
 public:
  /// `conductors` may be null. In a `floating` device nothing sets the level of the temperature.
  SlowSolver(const MomentLayout& layout, const Conductors* conductors, bool floating);

  sparse::ShiftedSolver factorised(std::complex<double> s) const {
    return sparse::shifted_solver(stiffness_, mass_, s);
  }
  /// A sweep has changed the state by `change`, from which the walls would send `emission`. Adds what scattering that
  /// again and again would make of it.
  void complete(const sparse::ShiftedSolver& solve, std::complex<double> s, const Emission& emission,
                Eigen::MatrixXd& change) const;

 private:
  /// The slow distributions in the modes that reach a wall, and those times the flow of the modes that leave it.
  struct AtMirror {
    Eigen::MatrixXd arriving, leaving;
  };
  const Vector3& normal_of(int wall) const { return layout_.simplices.normal_of(layout_.simplices.walls[wall]); }
  const AtMirror& mirror_for(int wall);
  /// What a wall returns into the slow distributions, for each one that arrives.
  Eigen::MatrixXd reflection(int wall) const;
  Eigen::VectorXd crossing_flows(int wall) const;
  using Entries = std::vector<Eigen::Triplet<double>>;
  /// Of the upper triangle, between two unknowns of the mesh.
  void add_block(long test, long trial, double factor, const Eigen::MatrixXd& block, Entries& entries) const;
  Entries stiffness_of_crystal(bool floating) const;
  Entries mass_of_crystal() const;
  void add_conductors(const Conductors& conductors, Entries& stiffness, Entries& mass) const;
  Eigen::MatrixXd load_from(const MatrixRef& scattered, const Eigen::MatrixXd& change, const Emission& emission,
                            long part) const;

  const MomentLayout& layout_;
  long count_;
  const Eigen::VectorXd& parities_;                    // with the odd equations negated the matrix is symmetric
  std::array<Eigen::MatrixXd, 2> moments_;             // of the slow distributions
  std::array<Eigen::MatrixXd, 2> kernels_, inertias_;  // from any moments into those
  std::vector<Eigen::VectorXd> arrivals_, crossing_;   // the heat flow of each at each wall, and what crosses of it
  std::map<std::pair<const std::vector<int>*, bool>, AtMirror> mirrors_;  // by the images, and the side that it faces
  std::vector<const AtMirror*> at_mirrors_;                               // for each wall
  Sparse stiffness_, mass_;                                               // over the specific heat
};

}  // namespace viscoheat
