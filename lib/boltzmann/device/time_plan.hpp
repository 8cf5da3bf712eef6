// A transient from solutions at a few complex rates, with no steps in time.
//
// Each term of what drives it has its own rates, on a line to the right of all poles. Between them its response is a
// rational function, whose poles give it at any time, for any course of that term. So a pulse may be far shorter than
// the run, and nothing damps a wave.
#pragma once

#include <span>

#include "algebra/rational_fit.hpp"
#include "boltzmann/device/device_model.hpp"
#include "boltzmann/device/gauges.hpp"

namespace viscoheat {

/// A device's solution with one model.
struct DeviceRun {
  std::vector<DeviceFlow> flows;
  /// A transient's outputs are the flows times this. Otherwise it is empty, and they are the flows themselves.
  Eigen::MatrixXd shares = {};
  Marks marks = {};
  std::vector<double> roughness = {};
  double error_of_rates = 0;
};

/// Adds a flow's roughness, in all its parts, times `share` and over the work that drives it. So the rates that are
/// worst resolved count most.
void add_roughness(std::span<const DeviceFlow> parts, double share, std::vector<double>& roughness);

class TimePlan {
 public:
  /// `space` must resolve the device's formulas.
  TimePlan(const Device& device, const fem::Space& space, double tolerance);

  /// Adds rates while their error is above `goal`, which may be infinite. They stay for later runs.
  DeviceRun run(const DeviceModel& model, const Gauges& gauges, double goal, Reporter& reporter);

  /// The number of rates, and the size of the fastest, in 1/s.
  long rates() const;
  double fastest() const;

 private:
  using Rate = std::complex<double>;

  struct Term {
    DriveTerm drive;
    std::vector<Rate> rates = {};
    /// How much the outputs owe to each octave of rates, at `steps_in_an_octave` steps from `damping_` on.
    std::vector<double> importances = {};
  };
  struct Samples;

  void plan(Term& term, double tolerance) const;
  double importance(const Term& term, Rate s) const;
  /// With the first `count` of its rates.
  RationalFit fit_of(const Term& term, const Samples& samples, long count, int spare = 0) const;
  Eigen::MatrixXd shares_of(const Term& term, const RationalFit& fit) const;
  void weigh(const Term& term, const Gauges& gauges, Samples& samples) const;
  void add_rates(Term& term, const Samples& samples) const;

  Transient transient_;
  double damping_;  // the real part of all rates
  std::vector<Term> terms_;
};

}  // namespace viscoheat
