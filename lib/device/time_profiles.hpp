// How a transient's sources and walls change in time, found before the first step.
//
// A time step sees its drives at five instants only, so its own error estimate knows nothing of a pulse between them.
#pragma once

#include "device/drives.hpp"

namespace viscoheat {

/// `count` even steps through the run, and times that close in from both sides on each landmark.
std::vector<double> scan_times(const Expression& formula, double end, int count, int per_octave);

/// One drive, summed over a few places, and scanned through the run.
class TimeProfile {
 public:
  static constexpr int even_samples = 1 << 18;

  TimeProfile(Drive drive, const fem::Space& space, const Transient& transient);

  /// Whether a quartic follows it through this step. What that misses must be below `tolerance` times the most that
  /// the formula gives between two outputs, up to the horizon.
  bool smooth_over(double start, double length, double tolerance) const;

  /// When it is strongest.
  double peak_time() const;
  bool constant() const;

 private:
  double at(double time) const;
  std::size_t output_after(double time) const;
  /// The stretch of time that a sample stands for.
  double span_of(std::size_t sample) const;

  Drive drive_;
  std::vector<Vector3> places_;
  std::vector<double> times_, values_;
  std::vector<double> outputs_, largest_doses_;
};

}  // namespace viscoheat
