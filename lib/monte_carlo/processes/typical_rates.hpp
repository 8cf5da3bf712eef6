// The rates of any mode, guessed from those of a pilot's modes that have nearly its frequency, phase speed and group
// speed. The speeds tell the polarisations apart, whose rates in a layered crystal differ a hundredfold.
#pragma once

#include "monte_carlo/processes/pilot.hpp"

namespace viscoheat {

class TypicalRates {
 public:
  TypicalRates(const Importance& importance, const Pilot& pilot);

  ModeRates operator()(double frequency, const Vector3& q, const Vector3& velocity) const;

 private:
  /// A mode's own linewidth and its friction, both over ω², and then its added rates.
  using Entry = Eigen::Array<double, anchor_count, 2 + Importance::losses>;
  struct Known {
    Eigen::Array3d place;  // the logarithms of the frequency and the two speeds
    Entry entry;
  };

  static Entry mean_near(const std::vector<Known>& modes, const Eigen::Array3d& place);

  Eigen::Array3d place_of(double frequency, const Vector3& q, const Vector3& velocity) const;

  const Importance& importance_;
  double sound_ = 0;             // the highest phase speed of an acoustic mode
  Eigen::Array3d start_, step_;  // of the places in the table
  std::vector<Entry> table_;
};

}  // namespace viscoheat
