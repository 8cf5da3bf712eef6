#include "stack/solve_stack.hpp"

#include <algorithm>

#include "boltzmann/mesh_limits.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_fitted_keys = 12;

/// The keys were split at every comma. This joins those again that were split within the name of a layer.
std::vector<std::string> whole_keys(const StackTask& task) {
  std::string text = listed(task.fitted_keys, ",");
  for (const Layer& layer : task.stack.layers)
    if (layer.name.find(',') != std::string::npos)
      text = replace_all(text, listed(split(layer.name, ','), ","), replace_all(layer.name, ",", "\n"));
  std::vector<std::string> keys;
  if (!task.fitted_keys.empty())
    for (const std::string_view key : split(text, ',')) keys.push_back(replace_all(key, "\n", ","));
  return keys;
}

Fit fit_once(Stack& stack, const StackTask& task, const Prediction& prediction, const Relaxons* relaxons) {
  return fit_stack(stack, parameters_of({stack, task.tolerance, {}, task.fitted_keys}), task.measured.front(),
                   [&](const Stack& trial) {
                     if (prediction.has_crystal_of(trial)) return prediction.signal(trial);
                     Stack admitted = trial;  // on its way a fit may pass conductances that no crystal has
                     for (std::size_t n = 0; n < trial.layers.size(); ++n)
                       admitted.layers[n].conductance =
                           std::min(trial.layers[n].conductance, prediction.stack().layers[n].conductance);
                     Reporter silent;
                     return Prediction(admitted, relaxons, task.tolerance, silent).signal(trial);
                   });
}

void warn_of_errors(const std::vector<ErrorBudget>& errors, const Stack& stack, double tolerance, Reporter& reporter) {
  const long unconverged =
      std::ranges::count_if(errors, [&](const ErrorBudget& error) { return !(error.discretisation <= tolerance); });
  const auto worst = [&](double ErrorBudget::*part) { return std::ranges::max(errors, {}, part).*part; };
  const double of_solver = worst(&ErrorBudget::discretisation), of_rank = worst(&ErrorBudget::rank);
  const bool drowned = of_solver < worst(&ErrorBudget::sampling);
  const bool apart = stack.pump.ring + stack.probe.offset > 0;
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

}  // namespace

std::vector<Parameter> parameters_of(const StackTask& task) {
  const std::vector<std::string> keys = whole_keys(task);
  if (keys.size() > max_fitted_keys) fail("--fit takes at most {} keys", max_fitted_keys);
  std::vector<Parameter> parameters;
  for (const std::string& key : keys) {
    // Two spellings of one value show in that changing the one changes the other.
    for (const Parameter& earlier : parameters) {
      Stack changed = task.stack;
      earlier.scale(changed, 2);
      if (const Parameter own = parameter_of(task.stack, key);
          with_context("--fit", [&] { return parameter_of(changed, key).start; }) != own.start)
        fail("--fit: {} and {} are the same value", excerpt(earlier.key), excerpt(key));
    }
    parameters.push_back(parameter_of(task.stack, key));
  }
  return parameters;
}

StackResult solve_stack(const StackTask& task, const Relaxons* relaxons, Reporter& reporter) {
  check_limits(task.stack);
  if (task.stack.crystal)
    for (const int axis : {0, 2})
      check_spread(relaxons->spectra[temperature_row(*relaxons, task.stack.temperature)], task.stack.axes.row(axis),
                   reporter);
  Prediction prediction(task.stack, relaxons, task.tolerance, reporter);
  Stack stack = prediction.stack();
  StackResult result{stack.timing, stack.temperature, task.tolerance, stack.grain_size};
  for (int round = 0; round < 3 && !task.fitted_keys.empty(); ++round) {
    result.fit = fit_once(stack, task, prediction, relaxons);
    if (prediction.crystal() != nullptr)
      with_context("the fit ends where no crystal can be",
                   [&] { check_conductances(stack, prediction.crystal()->layer()); });
    if (prediction.covers(stack)) break;
    // A crystal of another shape has been solved at each step. One for other beams has not, and may move the fit.
    const bool reshaped = !prediction.has_crystal_of(stack);
    prediction = Prediction(stack, relaxons, task.tolerance, reporter);
    stack = prediction.stack();
    if (reshaped) break;
  }

  result.exact = prediction.signal(stack);
  result.fourier = stack.crystal ? fourier_signal(stack) : result.exact;
  const std::vector<ErrorBudget> errors = prediction.errors(stack, result.exact);
  for (const ErrorBudget& error : errors) result.errors.push_back(error.total());
  warn_of_errors(errors, stack, task.tolerance, reporter);
  for (const Record& record : task.measured) result.measured.push_back(record.beside(result.exact));
  if (result.fit) {
    result.fit->residual = root_mean_square(result.measured.front().less(result.exact));
    warn_of_loose_values(*result.fit, reporter);
  }
  if (stack.crystal)
    result.apparent =
        apparent_conductivity(stack, result.exact, 2 * prediction.crystal()->layer().ballistic_conductance);
  return result;
}

}  // namespace viscoheat
