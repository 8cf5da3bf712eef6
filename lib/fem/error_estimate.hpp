// Where a solution is poorly resolved, and in which direction.
//
// It is judged by how fast the solution's highest orders fall off, which needs no second solution.
#pragma once

#include "fem/assembly.hpp"

namespace viscoheat::fem {

struct ErrorEstimate {
  /// For each cell, the energy of the solutions' error as a share of their whole energy.
  Eigen::VectorXd shares;
  /// A row for each cell and a column for each pair of its corners, 4 × one + the other: the same share, as far as the
  /// solutions' highest order along that edge shows it. Only the sizes within a row mean anything.
  Eigen::MatrixXd along_edges;
};

/// The error is estimated from the energy in the solutions' highest order, and from how fast that has fallen since the
/// order before. `energy` must be positive, and `solutions` has them as columns. Each `group` of them in turn is judged
/// against its own energy, and the worst one counts.
ErrorEstimate estimate_error(const Space& space, const Forms& energy, const Eigen::MatrixXd& solutions, long group);

}  // namespace viscoheat::fem
