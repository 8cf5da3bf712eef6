// The stacks of one or more measurements, with their crystals solved, and how their signals change with their values.
#pragma once

#include "stack/fit.hpp"
#include "stack/prediction.hpp"

namespace viscoheat {

class Experiment {
 public:
  /// The stacks must have their crystals inserted. `relaxons` may be null if they have none.
  Experiment(const Stacks& stacks, const Relaxons* relaxons, double tolerance, Reporter& reporter);

  const Stacks& stacks() const { return stacks_; }
  Prediction& prediction(std::size_t n) { return predictions_[n]; }

  /// Moves the stacks to the best fit, and solves their crystals again if that has left their range.
  Fit fit(const std::vector<Parameter>& parameters, Misfit& misfit);
  /// Adds what the fixed values, the sample of modes and the solver leave open. The predictions must have found their
  /// errors.
  void add_uncertainties(Fit& fit, const std::vector<Parameter>& parameters, const Misfit& misfit) const;
  /// For each stack, the change of the reading that is fitted with the logarithm of a value. That is in radians for a
  /// phase, and otherwise relative.
  std::vector<std::vector<double>> sensitivities(const Parameter& parameter) const;

 private:
  /// It solves a crystal of another shape anew.
  SignalOf signal() const;
  /// The stacks with a value a short way down and up, and the distance between those.
  std::pair<std::array<Stacks, 2>, double> around(const Parameter& parameter) const;

  Stacks stacks_;
  const Relaxons* relaxons_;
  double tolerance_;
  Reporter& reporter_;
  std::vector<Prediction> predictions_;
};

}  // namespace viscoheat
