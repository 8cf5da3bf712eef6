// How mirrors and periodic walls pass a mode on: to its image, or to itself on the other side.
//
// The flights of a family that feed each other are one circuit. They are flown in such an order that a mode reaches a
// mirror before its image leaves it, so one round is all that a corner of mirrors needs. Between facing mirrors, and
// between periodic walls, a part of what enters comes from the round before. That part is solved for within the sweep.
// To leave it to the iteration would take as many sweeps as the longest free path has rounds.
#pragma once

#include "boltzmann/device/flight.hpp"

namespace viscoheat {

struct Circuit {
  /// What passes a corner of a wall is kept in a slot, with a value for each lane and part.
  struct Link {
    int wall, corner, slot;
  };
  /// One flight.
  struct Leg {
    int image;
    double sign;
    std::vector<Link> entering = {}, leaving = {};

    /// Adds what enters to what stands beyond the walls. The matrices have a row for each lane, and the parts of each
    /// slot as columns. `earlier` has only those that come from the round before.
    void let_in(const Flight& flight, const Eigen::MatrixXd& earlier, const Eigen::MatrixXd& passed) const;
    void let_out(const Flight& flight, Eigen::MatrixXd& passed) const;
  };

  std::vector<Leg> legs;
  int slots = 0;
  int late_slots = 0;  // the first ones, which are needed before they are known
};

/// One, or two if no mirrors turn a mode into its opposite.
std::vector<Circuit> circuits_of(const Simplices& simplices, const std::vector<MirrorImage>& images);

}  // namespace viscoheat
