// Φ u u for each site of many supercells, by way of waves.
//
// The force at the wavevector q comes from the displacements at all q₁ + q₂ = q. In a supercell of N cells that is
// N² products, where the sum over sites has N³. So this is the quicker way for a third order that reaches far.
#pragma once

#include "algebra/simd.hpp"
#include "fitting/constant_space.hpp"

namespace viscoheat {

/// The matrices and the two maps are as for `cluster_sums`.
class WaveSums {
 public:
  static bool is_quicker(const ConstantSpace& space, long supercells);

  /// The space must be of the third order, and outlive this.
  WaveSums(const ConstantSpace& space, const Eigen::MatrixXd& steps);

  Eigen::MatrixXd sums(const Eigen::VectorXd& values) const;
  Eigen::VectorXd overlaps(const Eigen::MatrixXd& forces) const;

 private:
  /// Of wavevectors q₁ ≤ q₂. Their sum is not the later of a wavevector and its negative, since the forces are real.
  struct Pair {
    int first, second, sum;
  };

  /// Between a matrix of sites and one with a column for each cell, whose rows are the supercells of each component.
  Eigen::MatrixXd by_cells(const Eigen::MatrixXd& by_sites) const;
  Eigen::MatrixXd by_sites(const Eigen::MatrixXd& by_cells) const;
  /// Calls `visit(place among the values, row, column)` for the constants of one component of the first leg. The row is
  /// that of the later legs' components and the last leg's cell, and the column is the middle leg's cell.
  void for_each_constant(long component, const auto& visit) const;
  /// For each two components, the real and then the imaginary parts of the product of a pair's displacements.
  void fill_products(const Pair& pair, AlignedDoubles& products) const;

  const ConstantSpace& space_;
  long cells_, components_, rows_;  // of the supercell, of a cell's displacements, and of the padded supercells
  Eigen::MatrixXd phases_;          // for each cell, the cosine and the sine of each wavevector in turn
  Eigen::MatrixXd synthesis_;       // likewise, from the real and the imaginary part of the force's waves
  Eigen::MatrixXd waves_;           // of the displacements, as `by_cells`, with two columns for each wavevector
  std::vector<Pair> pairs_;         // in the order of the first
  /// For each first wavevector: from the real and the imaginary parts in the cells of the last leg to its pairs.
  std::vector<Eigen::MatrixXd> to_pairs_;
};

}  // namespace viscoheat
