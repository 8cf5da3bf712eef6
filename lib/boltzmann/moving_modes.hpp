// A steady gas without the modes that stay where they are.
//
// A mode that does not move across the sample obeys an algebraic equation, so it can be solved for, exactly. Its
// effect passes into the kernel of the others. Modes that are too cold to carry heat are treated alike.
#pragma once

#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {

/// The collisions of one parity among the moving modes, and some vectors over the modes as they then appear.
/// A vector may be a source, or give an output by its product with the distribution.
struct MovingPart {
  Eigen::MatrixXd basis, kernel;  // as in InScattering
  Eigen::MatrixXd vectors;
  /// What the resting modes add to the output of one vector, for each unit of another as the source.
  Eigen::MatrixXd local;
};

/// A pair that moves, with the sign that makes one of its two modes the first.
struct MovingPair {
  int pair;
  double sign;
};

/// The pairs with a velocity along the axes from `first_axis` on, less the coldest, which together carry under
/// `neglected` of the ballistic flux. Each first mode has a velocity with its last component at or above zero.
std::vector<MovingPair> moving_pairs(const PhononGas& gas, int first_axis, double neglected);

/// In a flow that changes, a mode at rest stores heat, and so cannot be solved for. These are all pairs that hold any.
std::vector<MovingPair> warm_pairs(const PhononGas& gas);

/// The rows of those pairs. `odd` says whether the columns change sign with the velocity.
Eigen::MatrixXd moving_rows(const std::vector<MovingPair>& pairs, const Eigen::MatrixXd& columns, bool odd);

/// One part for each of these shares of the rank. Only the first has its basis, which is the same for all.
std::vector<MovingPart> moving_parts(const PhononGas& gas, const std::vector<MovingPair>& pairs, bool odd,
                                     const Eigen::MatrixXd& vectors, const std::vector<double>& rank_shares);

/// The distribution that the collisions diag(rates) − basis · kernel · basisᵀ turn into each column of `sources`.
/// They must have no null space, as those of the odd part have not.
Eigen::MatrixXd relaxed(const Eigen::VectorXd& rates, const Eigen::MatrixXd& basis, const Eigen::MatrixXd& kernel,
                        const Eigen::MatrixXd& sources);

/// The bulk κ between the axes of a gas, if its modes had these rates.
Eigen::MatrixXd conductivity_with(const PhononGas& gas, const Eigen::VectorXd& rates);

}  // namespace viscoheat
