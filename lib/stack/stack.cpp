#include "stack/stack.hpp"

#include "core/error.hpp"
#include "stack/signals.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

constexpr double farthest_beam = 100;  // in widths of the beams
constexpr std::size_t most_scanned_values = 100'000;

void check_range(std::string_view what, double value, double least, double most, std::string_view unit) {
  if (!(value >= least && value <= most))
    fail("{} of {} is outside the range of {} to {}", what, with_prefix(value, unit), with_prefix(least, unit),
         with_prefix(most, unit));
}

}  // namespace

double Stack::apart() const {
  return pump.ring +
         std::max(std::abs(probe.offsets.front() - probe.zero), std::abs(probe.offsets.back() - probe.zero));
}

LayerShape Stack::shape_of(std::size_t layer) const {
  const bool lit = layer == absorber && absorption_depth;
  return {layers[layer].thickness, lit ? absorption_depth : std::nullopt,
          layer < absorber ? layer > 0 : layer + 1 < layers.size(), face_specularity, lit && layer > 0};
}

std::array<std::optional<std::size_t>, 2> Stack::crystal_contacts() const {
  std::optional<std::size_t> above, below;
  if (*crystal > 0) above = *crystal - 1;
  if (*crystal + 1 < layers.size()) below = *crystal;
  if (*crystal < absorber) return {below, above};
  return {above, below};
}

void check_limits(const Stack& stack) {
  const auto check_length = [](std::string_view what, double length) { check_range(what, length, 1e-10, 1, "m"); };
  for (const Layer& layer : stack.layers)
    if (std::isfinite(layer.thickness)) check_length("a thickness", layer.thickness);
  if (std::isfinite(stack.absorption_depth.value_or(INFINITY)))
    check_length("an absorption depth", *stack.absorption_depth);
  if (stack.grain_size) check_length("a grain size", *stack.grain_size);
  if (stack.has_grating()) {
    check_length("a period", stack.pump.period);
  } else {
    for (const double radius : {stack.pump.radius, stack.probe.radius}) check_length("a radius", radius);
    if (stack.apart() > farthest_beam * stack.beam_width())
      fail("the ring and the offset together may be at most {:g} times the width of the beams, which is {}",
           farthest_beam, with_prefix(stack.beam_width(), "m"));
  }

  const Timing& timing = stack.timing;
  if (stack.probe.offsets.size() * timing.abscissae.size() > most_scanned_values)
    fail("a scan may have at most {} values, counting each offset at each frequency or time", most_scanned_values);
  if (timing.duration != 0) check_range("a duration", timing.duration, 1e-15, 1e3, "s");
  for (const double value : timing.abscissae) {
    if (timing.kind == Timing::Kind::frequency) check_range("a frequency", value, 1e-3, 1e13, "Hz");
    if (timing.kind != Timing::Kind::pulse) continue;
    const double time = timing.duration > 0 ? std::hypot(value, timing.duration) : value;
    if (time != 0) check_range("a time", time, std::max(1e-15, 1e-10 * timing.abscissae.back()), 1e4, "s");
    if (time == 0 && !stack.absorption_depth)
      fail(
          "a face that takes a pulse is infinitely hot at the time 0: start later, or give an absorption_depth or a "
          "duration");
  }
  if (timing.kind == Timing::Kind::pulse && timing.abscissae.back() <= 0) fail("give a time after 0 too");
  if (timing.kind != Timing::Kind::tdtr) return;
  check_range("a repetition rate", timing.repetition, 1, 1e11, "Hz");
  check_range("a modulation", timing.modulation, 1e-3, timing.repetition / 2, "Hz");
  check_delays(timing);
}

}  // namespace viscoheat
