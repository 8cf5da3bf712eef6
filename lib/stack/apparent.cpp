#include "stack/apparent.hpp"

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "stack/fit.hpp"
#include "stack/stack_response.hpp"

namespace viscoheat {
namespace {

/// Choices: a fit that ends beyond this factor from its start has run away, and more fits would take too long.
constexpr double farthest_factor = 1e4;
constexpr std::size_t most_single_frequencies = 1000;

/// The one conductivity of a crystal that has nearly one, and else that in its plane.
ApparentPart part_for(const Stack& stack) {
  if (stack.apparent != ApparentPart::by_symmetry) return stack.apparent;
  const Vector3 own = stack.layers[*stack.crystal].conductor.conductivity.diagonal();
  return own.maxCoeff() < 1.5 * own.minCoeff() ? ApparentPart::both : ApparentPart::in_plane;
}

Parameter conductivity_of_crystal(const Stack& stack, ApparentPart part) {
  const int shown = part == ApparentPart::across ? 2 : 0;
  return {"conductivity", "", stack.layers[*stack.crystal].conductor.conductivity(shown, shown),
          [part](Stack& own, double factor) {
            const double along = part == ApparentPart::across ? 1 : std::sqrt(factor),
                         across = part == ApparentPart::in_plane ? 1 : std::sqrt(factor);
            Matrix3& conductivity = own.layers[*own.crystal].conductor.conductivity;
            conductivity = rotated(conductivity, Vector3(along, along, across).asDiagonal());
          }};
}

/// Nothing if the fit runs away, or leaves a value open.
std::optional<Fit> sound_fit(Stack stack, const std::vector<Parameter>& parameters, const Signal& exact) {
  Record record = record_of(*readings_of(stack.timing.kind).front(), exact);
  if (record.values.size() < parameters.size() + (record.reading->uncalibrated ? 1 : 0)) return std::nullopt;
  double size = 0;
  for (const double value : record.values) size = std::max(size, std::abs(value));
  record.uncertainties.assign(exact.size(), 1e-3 * size);
  const auto signal = [](const Stack& trial) { return fourier_signal(trial, Care::rough); };
  Fit fit = fit_stack(stack, parameters, record, signal);
  for (std::size_t n = 0; n < parameters.size(); ++n)
    if (!fit.settled || std::abs(std::log(fit.values[n] / parameters[n].start)) > std::log(farthest_factor) ||
        !(fit.uncertainties[n] < fit.values[n]))
      return std::nullopt;
  const Signal fitted = signal(stack);
  fit.residual = root_mean_square(record.less(fitted));
  if (record.reading->uncalibrated)
    fit.residual = 1e-3 * size * record.misfits(fitted).norm() / std::sqrt(exact.size());
  return fit;
}

}  // namespace

Apparent apparent_conductivity(Stack stack, const Signal& exact, double contact) {
  const std::size_t crystal = *stack.crystal;
  for (std::size_t n = 0; n + 1 < stack.layers.size(); ++n)
    if (n == crystal || n + 1 == crystal) stack.layers[n].conductance = std::min(stack.layers[n].conductance, contact);
  const ApparentPart part = part_for(stack);
  const Parameter conductivity = conductivity_of_crystal(stack, part);
  Apparent apparent{part == ApparentPart::both     ? "both"
                    : part == ApparentPart::across ? "across"
                                                   : "in_plane",
                    conductivity.start};

  std::optional<Fit> fit;
  if (crystal > 0 && exact.size() > 2)
    fit = sound_fit(stack,
                    {conductivity,
                     {"conductance", "", stack.layers[crystal - 1].conductance,
                      [&](Stack& own, double factor) { own.layers[crystal - 1].conductance *= factor; }}},
                    exact);
  if (fit) apparent.conductance = fit->values[1];
  if (!fit) fit = sound_fit(stack, {conductivity}, exact);
  if (fit) {
    apparent.conductivity = fit->values[0];
    apparent.residual = fit->residual;
  }
  if (stack.timing.kind != Timing::Kind::frequency) return apparent;

  apparent.by_frequency.assign(exact.size(), NAN);
  if (exact.size() > most_single_frequencies) return apparent;
  parallel_for(std::ssize(exact), [&](long n) {
    Stack single = stack;
    single.timing.abscissae = {stack.timing.abscissae[n]};
    const std::optional<Fit> own = sound_fit(single, {conductivity}, {exact[n]});
    if (own && own->residual < 1e-4 * std::abs(std::arg(exact[n]))) apparent.by_frequency[n] = own->values[0];
  });
  return apparent;
}

}  // namespace viscoheat
