// What a sample's processes tell of the collision matrix at one temperature: its diagonal, and what it does to the
// smooth functions.
//
// Fields are in the variables Γ^½ f, and the matrix is M = Γ^−½ Ω Γ^−½.
#pragma once

#include <Eigen/SparseCore>

#include "monte_carlo/collisions/smooth_functions.hpp"
#include "monte_carlo/processes/zone_sample.hpp"

namespace viscoheat {

/// `functions` and `images` have a row for each smooth function, and a column for each coordinate of the block.
struct BlockProjection {
  int most_legs;  // of a process; no field relaxes faster than this times its linewidths
  Eigen::SparseMatrix<double> functions;
  Eigen::MatrixXd images;  // under M, each from the mode's own processes
  /// M between the functions, as a sum of squares over the processes: the part of each set.
  std::vector<Eigen::MatrixXd> forms;
  /// What noise adds on average to the squares of the images. The forms hold it too, which cancels that bias.
  Eigen::MatrixXd noise;
};

/// D is the friction over the inertia.
struct MomentumSums {
  Matrix3 inertia = Matrix3::Zero(), friction = Matrix3::Zero();
};

struct Projection {
  /// They are raised by their own variance, so that it is the lifetimes that have no bias.
  Linewidths linewidths;
  Eigen::MatrixXd disagreements;       // of each mode: the difference of its two halves' linewidths over their sum
  std::vector<MomentumSums> momentum;  // of each point
  std::vector<BlockProjection> blocks;
};

/// `added` has the added rates, or is empty. Fails if nothing scatters some mode.
Projection projection_of(const ZoneSample& sample, const std::vector<Block>& blocks, double temperature,
                         const Eigen::MatrixXd& added);

}  // namespace viscoheat
