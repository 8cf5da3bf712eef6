// The iterative solver: Ritz relaxons whose sums are κ and η.
#pragma once

#include "core/ranks.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {

/// Solves all blocks together, since one pass over the processes serves them all.
class IterativeSolver {
 public:
  IterativeSolver(const Mesh& mesh, const Phonons& phonons, const std::vector<Block>& blocks, const Ranks& ranks);

  /// A spectrum for each block. A later temperature starts from the solution at the one before.
  std::vector<BlockSpectrum> solve(Collisions& collisions, double temperature, const Eigen::MatrixXd& linewidths);

  /// For each block, columns that span the solutions at the temperature that was solved last.
  std::vector<Eigen::MatrixXd> solutions(double temperature) const;
  /// Replaces the columns for each block by their products with Ω.
  void multiply(Collisions& collisions, std::vector<Eigen::MatrixXd>& vectors) const;

  /// The steps taken so far, over all temperatures.
  int iterations() const { return iterations_; }

 private:
  struct Column {
    int block, index, lane;
  };

  void multiply_in_one_pass(Collisions& collisions, const std::vector<Column>& columns,
                            std::vector<Eigen::MatrixXd>& vectors) const;

  const Mesh& mesh_;
  const Phonons& phonons_;
  const std::vector<Block>& blocks_;
  const Ranks& ranks_;
  std::vector<Eigen::MatrixXd> last_solutions_;  // divided by s, which takes out most of the change with temperature
  int iterations_ = 0;
};

}  // namespace viscoheat
