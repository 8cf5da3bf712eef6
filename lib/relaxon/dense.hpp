// The dense solver: every eigenvalue of a block, by LAPACK.
//
// The block is made tridiagonal. The rotations that diagonalise it are applied to the 12 fields of κ and μ alone, so
// the eigenvectors are not formed unless they are asked for.
#pragma once

#include "core/ranks.hpp"
#include "core/reporter.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {

/// ΠΩΠ at one temperature. The ranks assemble each block together, and take turns to diagonalise.
class DenseSolver {
 public:
  DenseSolver(const Mesh& mesh, const Collisions& collisions, double temperature, const Linewidths& linewidths,
              const Ranks& ranks)
      : mesh_(mesh), collisions_(collisions), temperature_(temperature), linewidths_(linewidths), ranks_(ranks) {}

  /// The spectrum of each block without θ⁰, longest lifetime first. No eigenvector is formed.
  std::vector<BlockSpectrum> spectra(const std::vector<Block>& blocks, Reporter& reporter) const;

  /// The eigenvectors with these indices in `spectrum`, as columns. The overlaps in `spectrum` are renewed to match,
  /// since the sign of an eigenvector and the basis among degenerate ones are arbitrary.
  Eigen::MatrixXd eigenvectors(const Block& block, const std::vector<long>& indices, BlockSpectrum& spectrum) const;

 private:
  /// The block's matrix on `owner`; empty on the other ranks.
  Eigen::MatrixXd assemble(const Block& block, int owner) const;

  const Mesh& mesh_;
  const Collisions& collisions_;
  double temperature_;
  const Linewidths& linewidths_;
  const Ranks& ranks_;
};

}  // namespace viscoheat
