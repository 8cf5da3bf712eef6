#include "stack/solve_stack.hpp"

#include <algorithm>

#include "boltzmann/mesh_limits.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "stack/experiment.hpp"

namespace viscoheat {
namespace {

/// Choices. A fit is bad if it leaves this many times the scatter of the data. That is taken to be at least a share of
/// the data's size, since an instrument has smooth errors of that order too.
constexpr double bad_excess = 3, least_scatter = 5e-3;

std::vector<Parameter> sensitive_parameters(const StackTask& task) {
  std::vector<Parameter> parameters = parameters_of(task.stacks, task.sensitivity_keys, "--sensitivity");
  for (const Parameter& parameter : parameters)
    if (parameter.first().stride > 0)
      fail("--sensitivity {}: this may be zero, so it has no relative change", excerpt(parameter.key));
  return parameters;
}

void note_unnamed_contacts(const Stack& stack, Reporter& reporter) {
  for (std::size_t n = 0; n < stack.layers.size(); ++n)
    if (const Layer& layer = stack.layers[n];
        stack.touches_crystal(n) && std::isfinite(layer.conductance) && layer.contact.kind == ContactLaw::Kind::unnamed)
      reporter.note(fmt::format(
          "the contact under {} is taken to be grey, so that all phonons cross it alike. A metal on silicon is "
          "nearer to contact = \"low_pass\"",
          excerpt(layer.name)));
}

/// Lets the contacts be solved for a range of this parameter, if it is their conductance. True for a low pass.
bool let_vary(const Parameter& parameter, Stacks& stacks) {
  bool low_pass = false;
  for (const auto& [n, value] : parameter.places) {
    if (!value.crystal_contact) continue;
    Layer& layer = stacks[n].layers[*value.crystal_contact];
    layer.conductance_varies = true;
    low_pass = low_pass || layer.contact.kind == ContactLaw::Kind::low_pass;
  }
  return low_pass;
}

/// The task's stacks, ready for their crystals to be solved. A fit starts where a crystal can be. That of a low pass
/// starts where Fourier's law puts it, so that one solution of the crystal will hold its end too.
Stacks starting_stacks(const StackTask& task, const std::vector<Parameter>& fitted, const Relaxons* relaxons,
                       Reporter& reporter) {
  Stacks stacks = task.stacks;
  for (Stack& stack : stacks) {
    if (!stack.crystal) continue;
    for (const int axis : {0, 2})
      check_spread(relaxons->spectra[temperature_row(*relaxons, stack.temperature)], stack.axes.row(axis), reporter);
    insert_crystal(stack, *relaxons);
  }
  for (const Parameter& parameter : sensitive_parameters(task)) let_vary(parameter, stacks);
  if (fitted.empty()) return stacks;
  for (const auto& uncertain : uncertain_parameters(stacks)) let_vary(uncertain.first, stacks);
  std::vector<Parameter> low_passes;
  for (const Parameter& parameter : fitted) {
    parameter.set(stacks, std::min(parameter.get(stacks), parameter.limit(stacks)));
    if (let_vary(parameter, stacks)) low_passes.push_back(parameter);
  }
  if (low_passes.empty()) return stacks;
  Stacks twins = stacks;
  Misfit misfit(task.sweeps, twins);
  fit_stacks(
      twins, fitted, misfit, [](std::size_t, const Stack& trial) { return fourier_signal(trial, Care::rough); },
      Starts::several);
  for (const Parameter& parameter : low_passes) parameter.set(stacks, parameter.get(twins));
  return stacks;
}

void warn_of_errors(const std::vector<ErrorBudget>& errors, const Stack& stack, double tolerance, Reporter& reporter) {
  const long unconverged =
      std::ranges::count_if(errors, [&](const ErrorBudget& error) { return !(error.discretisation <= tolerance); });
  const auto worst = [&](double ErrorBudget::*part) { return std::ranges::max(errors, {}, part).*part; };
  const double of_solver = worst(&ErrorBudget::discretisation), of_rank = worst(&ErrorBudget::rank);
  const bool drowned = of_solver < worst(&ErrorBudget::sampling);
  const bool apart = stack.apart() > 0;
  if (unconverged > 0)
    reporter.warn(fmt::format("{} of {} results did not reach the tolerance of {:g}{}: see their estimated_error",
                              unconverged, errors.size(), tolerance,
                              drowned ? ", but the sample of modes is less certain still"
                              : apart ? ", since so little of the heat reaches the probe"
                                      : ""));
  warn_of_grazing(worst(&ErrorBudget::grazing), {}, reporter);
  if (of_rank > 0.03 && of_rank > of_solver)
    reporter.warn(fmt::format(
        "the rank of the collision matrix adds up to {:.2g} to the estimated error: give scatter-diag a higher --rank",
        of_rank));
}

SweepResult result_of(const Stack& stack, Prediction& prediction, const SavedSweep& sweep, double tolerance,
                      Reporter& reporter) {
  SweepResult result{stack.timing, stack.is_scan() ? stack.probe.offsets : std::vector<double>(), stack.temperature};
  result.exact = prediction.signal(stack);
  result.fourier = stack.crystal ? fourier_signal(stack) : result.exact;
  const std::vector<ErrorBudget> errors = prediction.errors(stack, result.exact);
  for (const ErrorBudget& error : errors) result.errors.push_back(error.total());
  warn_of_errors(errors, stack, tolerance, reporter);
  for (const Record& record : sweep.corrected(stack.instrument)) result.measured.push_back(record.beside(result.exact));
  if (stack.crystal) result.apparent = apparent_conductivity(stack, result.exact);
  return result;
}

void warn_of_bad_fit(const StackResult& result, const Misfit& misfit, Reporter& reporter) {
  for (std::size_t n = 0; const SweepResult& sweep : result.sweeps) {
    const Record& record = sweep.measured.front();
    if (misfit.excess(n, result.fit->misfits, least_scatter) > bad_excess)
      reporter.warn(fmt::format(
          "the fit{} is bad: its residual of {} is {:.0f} times the data's own scatter. The model or a fixed value is "
          "wrong, which the uncertainties do not cover",
          result.sweeps.size() > 1 ? fmt::format(" of measurement {}", n + 1) : "",
          in_own_unit(*record.reading, record.residual(sweep.exact)), misfit.excess(n, result.fit->misfits, 0)));
    ++n;
  }
}

}  // namespace

void check_task(const StackTask& task) {
  for (const Stack& stack : task.stacks) check_limits(stack);
  parameters_of(task.stacks, task.fitted_keys, "--fit");
  sensitive_parameters(task);
}

StackResult solve_stack(const StackTask& task, const Relaxons* relaxons, Reporter& reporter) {
  check_task(task);
  note_unnamed_contacts(task.stacks.front(), reporter);
  const std::vector<Parameter> fitted = parameters_of(task.stacks, task.fitted_keys, "--fit");
  Experiment experiment(starting_stacks(task, fitted, relaxons, reporter), relaxons, task.tolerance, reporter);
  StackResult result{.tolerance = task.tolerance};
  std::optional<Misfit> misfit;
  if (!fitted.empty()) {
    result.fit = experiment.fit(fitted, misfit.emplace(task.sweeps, experiment.stacks()));
    judge_values(*result.fit, experiment.stacks(), fitted, *misfit, reporter);
  }
  result.grain_size = experiment.stacks().front().grain_size;
  for (std::size_t n = 0; n < task.stacks.size(); ++n)
    result.sweeps.push_back(result_of(experiment.stacks()[n], experiment.prediction(n),
                                      task.sweeps.empty() ? SavedSweep() : task.sweeps[n], task.tolerance, reporter));
  if (misfit) {
    experiment.add_uncertainties(*result.fit, fitted, *misfit);
    warn_of_bad_fit(result, *misfit, reporter);
  }
  for (const Parameter& parameter : sensitive_parameters(task)) {
    result.sensitivity_keys.push_back(parameter.key);
    for (std::size_t n = 0; std::vector<double> & curve : experiment.sensitivities(parameter))
      result.sweeps[n++].sensitivities.push_back(std::move(curve));
  }
  return result;
}

}  // namespace viscoheat
