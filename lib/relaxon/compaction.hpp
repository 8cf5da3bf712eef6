// Finding the compact collision matrix from products with the whole one.
//
// K = 1 − Γ^−½ ΠΩΠ Γ^−½ is projected on two kinds of field. The first make energy conservation, κ, η and D_U exact.
// The others are the main directions of typical solutions and of what K makes of them. A result is exact if its
// solution lies among these, so they serve far better than as many eigenvectors of K.
#pragma once

#include "core/ranks.hpp"
#include "relaxon/block.hpp"
#include "relaxon/compact_matrix.hpp"

namespace viscoheat {

struct CompactionInput {
  const Stars& points;
  const Phonons& phonons;
  const std::vector<Block>& blocks;
  const Ranks& ranks;
  double temperature;
  const Eigen::MatrixXd& linewidths;
  /// For each block, columns that span the solutions for its sources.
  std::vector<Eigen::MatrixXd> solutions;
  Multiply multiply;
};

/// The compaction multiplies about this many functions by Ω for each that it keeps.
inline constexpr double products_per_rank = 3;

/// With at most `rank` functions. If that is as many as there are modes, the result is the whole matrix.
CompactMatrix compacted(const CompactionInput& input, int rank);

std::vector<RepresentationMatrices> representation_matrices(const std::vector<Block>& blocks);

}  // namespace viscoheat
