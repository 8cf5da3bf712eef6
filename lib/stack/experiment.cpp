#include "stack/experiment.hpp"

#include <algorithm>

#include "algebra/linear_algebra.hpp"

namespace viscoheat {

Experiment::Experiment(const Stacks& stacks, const Relaxons* relaxons, double tolerance, Reporter& reporter)
    : stacks_(stacks), relaxons_(relaxons), tolerance_(tolerance), reporter_(reporter) {
  for (const Stack& stack : stacks) predictions_.emplace_back(stack, relaxons, tolerance, reporter);
}

SignalOf Experiment::signal() const {
  return [this](std::size_t n, const Stack& trial) {
    if (predictions_[n].has_crystal_of(trial)) return predictions_[n].signal(trial);
    Reporter silent;
    const Prediction own(trial, relaxons_, tolerance_, silent);
    return own.signal(own.stack());
  };
}

Fit Experiment::fit(const std::vector<Parameter>& parameters, Misfit& misfit) {
  constexpr int max_rounds = 4;
  const bool costly = std::ranges::any_of(parameters, &Parameter::reshapes_crystal);
  for (int round = 1;; ++round) {
    Fit fit = fit_stacks(stacks_, parameters, misfit, signal(), costly || round > 1 ? Starts::one : Starts::several);
    // A crystal of another shape has been solved at each step. One for other beams has not, and may move the fit.
    bool moved = false;
    for (std::size_t n = 0; n < stacks_.size(); ++n) {
      if (predictions_[n].covers(stacks_[n])) continue;
      moved = moved || predictions_[n].has_crystal_of(stacks_[n]);
      predictions_[n] = Prediction(stacks_[n], relaxons_, tolerance_, reporter_);
      stacks_[n] = predictions_[n].stack();
    }
    fit.settled = fit.settled && !moved;
    if (!moved || round == max_rounds) return fit;
  }
}

std::pair<std::array<Stacks, 2>, double> Experiment::around(const Parameter& parameter) const {
  const double value = parameter.get(stacks_), low = parameter.moved(value, -parameter.slope_step()),
               high = std::min(parameter.moved(value, parameter.slope_step()), parameter.limit(stacks_));
  std::array<Stacks, 2> both = {stacks_, stacks_};
  parameter.set(both[0], low);
  parameter.set(both[1], high);
  return {both, parameter.distance(low, high)};
}

void Experiment::add_uncertainties(Fit& fit, const std::vector<Parameter>& parameters, const Misfit& misfit) const {
  for (const auto& [fixed, deviation] : uncertain_parameters(stacks_)) {
    auto [both, distance] = around(fixed);
    // What is fitted owes nothing to the uncertainty that the file gives it.
    for (Stacks& stacks : both)
      for (const Parameter& parameter : parameters) parameter.set(stacks, parameter.get(stacks_));
    if (fixed.get(both[0]) == fixed.get(both[1])) continue;
    const double steps = deviation / (distance * fixed.rate_at(fixed.get(stacks_)));
    fit.add_source(fixed.key, steps * (misfit.of(both[1], signal()) - misfit.of(both[0], signal())));
  }

  if (std::ranges::none_of(stacks_, [](const Stack& stack) { return stack.crystal.has_value(); })) return;
  const Eigen::VectorXd own = misfit.of(stacks_, signal());
  const auto changes = [&](std::initializer_list<Variant> variants) {
    Eigen::MatrixXd columns(own.size(), 0);
    for (const Variant variant : variants)
      append_columns(columns, misfit.of(stacks_, [&](std::size_t n, const Stack& stack) {
        return predictions_[n].signal(stack, variant);
      }) - own);
    return columns;
  };
  using enum Variant;
  // These two variants are two standard deviations away.
  fit.add_source("the sample of modes", changes({faster, more_heat}) / 2);
  fit.add_source("the solver",
                 changes({refitted, rough_in_k, smaller_basis, fewer_directions, fewer_contacts, half_rank, tilted}));
}

std::vector<std::vector<double>> Experiment::sensitivities(const Parameter& parameter) const {
  const auto [both, distance] = around(parameter);
  std::vector<std::vector<double>> all;
  for (std::size_t n = 0; n < stacks_.size(); ++n) {
    const Reading& reading = *readings_of(stacks_[n].timing.kind).front();
    const Record high = record_of(reading, signal()(n, both[1][n]));
    std::vector<double>& own = all.emplace_back(high.less(signal()(n, both[0][n])));
    const double least = 1e-5 * high.size();  // a pulse that has not yet arrived has no relative change
    for (std::size_t at = 0; at < own.size(); ++at) {
      const double middle = &reading == &phase_reading ? 1 : high.values[at] - own[at] / 2;
      own[at] = std::abs(middle) > least ? own[at] / (distance * middle) : NAN;
    }
  }
  return all;
}

}  // namespace viscoheat
