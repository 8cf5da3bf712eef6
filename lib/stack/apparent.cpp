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

Parameter parameter_alone(Dimension dimension, std::function<double(const Stack&)> get,
                          std::function<void(Stack&, double)> set) {
  return {"", {{0, {dimension, std::move(get), std::move(set)}}}};
}

Parameter conductivity_of_crystal(ApparentPart part) {
  const auto get = [shown = part == ApparentPart::across ? 2 : 0](const Stack& own) {
    return own.layers[*own.crystal].conductor.conductivity(shown, shown);
  };
  return parameter_alone(Dimension::conductivity, get, [part, get](Stack& own, double value) {
    const double root = std::sqrt(value / get(own)), along = part == ApparentPart::across ? 1 : root,
                 across = part == ApparentPart::in_plane ? 1 : root;
    Matrix3& conductivity = own.layers[*own.crystal].conductor.conductivity;
    conductivity = rotated(conductivity, Vector3(along, along, across).asDiagonal());
  });
}

/// Unlike a real one, it has no limit.
Parameter conductance_under(std::size_t layer) {
  return parameter_alone(
      Dimension::conductance, [layer](const Stack& own) { return own.layers[layer].conductance; },
      [layer](Stack& own, double value) { own.layers[layer].conductance = value; });
}

struct SoundFit {
  std::vector<double> values;
  double residual;
};

/// Nothing if the fit runs away, or leaves a value open.
std::optional<SoundFit> sound_fit(const Stack& stack, const std::vector<Parameter>& parameters, const Signal& exact) {
  Record record = record_of(*readings_of(stack.timing.kind).front(), exact);
  if (record.freedom() < std::ssize(parameters) || !(record.size() > 0)) return std::nullopt;
  double size = 0;
  for (const double value : record.values) size = std::max(size, std::abs(value));
  record.uncertainties.assign(exact.size(), 1e-3 * size);
  const SignalOf signal = [](std::size_t, const Stack& trial) { return fourier_signal(trial, Care::rough); };
  const Stacks start = {stack};
  Stacks fitted = start;
  Misfit misfit({{{record}}}, start);
  const Fit fit = fit_stacks(fitted, parameters, misfit, signal, Starts::one);
  for (long n = 0; n < std::ssize(parameters); ++n)
    if (!fit.settled || std::abs(std::log(fit.values[n] / parameters[n].get(start))) > std::log(farthest_factor) ||
        !(fit.uncertainty(n) < fit.values[n]))
      return std::nullopt;
  return SoundFit{fit.values, 1e-3 * size * record.misfits(signal(0, fitted[0])).norm() / std::sqrt(exact.size())};
}

}  // namespace

Apparent apparent_conductivity(Stack stack, const Signal& exact) {
  stack.instrument = {};
  for (std::size_t n = 0; n < stack.layers.size(); ++n)
    if (stack.touches_crystal(n))
      stack.layers[n].conductance = std::min(stack.layers[n].conductance, stack.contact_limit);
  const ApparentPart part = part_for(stack);
  const Parameter conductivity = conductivity_of_crystal(part);
  Apparent apparent{part == ApparentPart::both     ? "both"
                    : part == ApparentPart::across ? "across"
                                                   : "in_plane",
                    conductivity.get({stack})};

  std::optional<SoundFit> fit;
  if (const std::optional<std::size_t> contact = stack.crystal_contacts()[0]; contact && exact.size() > 2)
    fit = sound_fit(stack, {conductivity, conductance_under(*contact)}, exact);
  if (fit) apparent.conductance = fit->values[1];
  if (!fit) fit = sound_fit(stack, {conductivity}, exact);
  if (fit) {
    apparent.conductivity = fit->values[0];
    apparent.residual = fit->residual;
  }
  if (stack.timing.kind != Timing::Kind::frequency || stack.is_scan()) return apparent;

  apparent.by_frequency.assign(exact.size(), NAN);
  if (exact.size() > most_single_frequencies) return apparent;
  parallel_for(std::ssize(exact), [&](long n) {
    Stack single = stack;
    single.timing.abscissae = {stack.timing.abscissae[n]};
    const std::optional<SoundFit> own = sound_fit(single, {conductivity}, {exact[n]});
    if (own && own->residual < 1e-4 * std::abs(std::arg(exact[n]))) apparent.by_frequency[n] = own->values[0];
  });
  return apparent;
}

}  // namespace viscoheat
