// The discrete equations of a device, projected on the gas's few slow distributions.
//
// They have each distribution at each unknown of the mesh, and then the free unknowns of the conductors. With the
// equations of the odd distributions negated, they are symmetric and quasi-definite. All is over the specific heat.
#pragma once

#include "boltzmann/device/conductors.hpp"

namespace viscoheat {

class SlowEquations {
 public:
  /// `conductors` may be null. In a `floating` device nothing sets the level of the temperature.
  SlowEquations(const MomentLayout& layout, const Conductors* conductors, bool floating);

  /// The unknowns of one cell, and of all cells.
  long cell_size() const { return count * layout.simplices.nodes(); }
  long crystal_size() const { return count * layout.simplices.unknowns(); }
  long size() const { return to_conductors.rows() + to_conductors.cols(); }

  /// Among the unknowns of one cell.
  Eigen::MatrixXd stiffness_of(long cell) const;
  Eigen::MatrixXd mass_of(long cell) const;
  /// From a corner beyond a facet to one on this side, but for the `overlap` of the two. Zero without a neighbour.
  Eigen::MatrixXd coupling_at(long facet) const;

  const MomentLayout& layout;
  const long count;                                  // of the distributions
  std::array<Eigen::MatrixXd, 2> moments;            // of each of them, for each parity
  std::array<Eigen::MatrixXd, 2> kernels, inertias;  // from any moments into those
  std::vector<Eigen::VectorXd> arrivals, crossing;   // the heat flow of each at each wall, and what crosses of it
  Sparse to_conductors;                              // with a row for each unknown of the crystal
  Sparse conductors_stiffness, conductors_mass;      // the upper triangles

 private:
  Eigen::VectorXd crossing_flows(int wall) const;
  /// What a wall returns into the slow distributions, for each one that arrives.
  Eigen::MatrixXd reflection(int wall) const;
  void find_collisions();
  void couple(const Conductors& conductors);

  bool floating_;
  Eigen::MatrixXd collisions_, gram_;
  std::vector<std::pair<Vector3, Eigen::MatrixXd>> reflections_;  // of a unit of mirror, by its outward normal
};

}  // namespace viscoheat
