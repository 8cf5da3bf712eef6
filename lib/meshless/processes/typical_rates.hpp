// The rates of any mode, guessed from those of a pilot's modes that have nearly its frequency and its phase speed.
#pragma once

#include "meshless/processes/pilot.hpp"

namespace viscoheat {

class TypicalRates {
 public:
  TypicalRates(const Importance& importance, const Pilot& pilot);

  ModeRates operator()(double frequency, const Vector3& q) const;

 private:
  static constexpr int frequencies = 48, speeds = 20;
  /// A mode's own linewidth and its friction, both over ω², and then its added rates.
  using Entry = Eigen::Array<double, anchor_count, 2 + Importance::losses>;
  struct Known {
    Eigen::Array2d place;  // the logarithms of the frequency and the phase speed
    Entry entry;
  };

  static Entry mean_near(const std::vector<Known>& modes, const Eigen::Array2d& place);

  const Importance& importance_;
  Eigen::Array2d start_, step_;  // of the places in the table
  std::vector<Entry> table_;     // with the speeds fastest
};

}  // namespace viscoheat
