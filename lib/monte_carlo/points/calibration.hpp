// The weights of a sample's points.
//
// A point costs a thousand times as much with its processes as without. So each set is continued far beyond its end
// with bare points, which give the sums of the `Integrands` almost exactly. The sample's weights are then changed as
// little as will let it give the same sums. What is left of its error comes only from what the integrands miss.
//
// The sets are calibrated together, since the bias of the method falls as one over the number of points. So they are
// no longer independent, and the error is found by leaving out each in turn.
#pragma once

#include "monte_carlo/points/integrands.hpp"

namespace viscoheat {

class Calibration {
 public:
  /// The points are set by set.
  struct Weights {
    Eigen::VectorXd weights;    // their mean is 1
    Eigen::MatrixXd omissions;  // as in `Phonons`
  };

  /// A set's points are those that the density gives for its key.
  Calibration(const Integrands& integrands, const ZoneDensity& density, std::vector<std::uint64_t> keys);

  /// For the first points of each set. Their number may only grow.
  Weights weights(long per_set);

 private:
  /// A column for each of these points of a set: 1 and the integrands, over the density.
  Eigen::MatrixXd terms(long set, long first, long end) const;
  void add_bare_points(long end);

  const Integrands& integrands_;
  const ZoneDensity& density_;
  std::vector<std::uint64_t> keys_;
  long bare_ = 0;                      // the points of each set that have been summed
  std::vector<Eigen::VectorXd> sums_;  // of their terms
};

}  // namespace viscoheat
