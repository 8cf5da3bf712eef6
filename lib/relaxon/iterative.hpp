// The iterative solver: Ritz relaxons whose sums are κ and η.
#pragma once

#include "relaxon/block.hpp"

namespace viscoheat {

/// Solves all blocks together, since one pass over the processes serves them all.
class IterativeSolver {
 public:
  IterativeSolver(const Phonons& phonons, const std::vector<Block>& blocks);

  /// A spectrum for each block. A later temperature starts from the solution at the one before.
  std::vector<BlockSpectrum> solve(const Multiply& multiply, double temperature, const Eigen::MatrixXd& linewidths);

  /// For each block, columns that span the solutions at the temperature that was solved last.
  std::vector<Eigen::MatrixXd> solutions(double temperature) const;

  /// The steps taken so far, over all temperatures.
  int iterations() const { return iterations_; }

 private:
  const Phonons& phonons_;
  const std::vector<Block>& blocks_;
  std::vector<Eigen::MatrixXd> last_solutions_;  // divided by s, which takes out most of the change with temperature
  int iterations_ = 0;
};

}  // namespace viscoheat
