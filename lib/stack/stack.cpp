#include "stack/stack.hpp"

#include "core/error.hpp"
#include "stack/signals.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

constexpr double farthest_beam = 100;  // in widths of the beams

void check_range(std::string_view what, double value, double least, double most, std::string_view unit) {
  if (!(value >= least && value <= most))
    fail("{} of {} is outside the range of {} to {}", what, with_prefix(value, unit), with_prefix(least, unit),
         with_prefix(most, unit));
}

}  // namespace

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
    if (stack.pump.ring + stack.probe.offset > farthest_beam * stack.beam_width())
      fail("the ring and the offset together may be at most {:g} times the width of the beams, which is {}",
           farthest_beam, with_prefix(stack.beam_width(), "m"));
  }

  const Timing& timing = stack.timing;
  for (const double value : timing.abscissae) {
    if (timing.kind == Timing::Kind::frequency) check_range("a frequency", value, 1e-3, 1e13, "Hz");
    if (timing.kind != Timing::Kind::pulse) continue;
    if (value != 0) check_range("a time", value, std::max(1e-15, 1e-10 * timing.abscissae.back()), 1e4, "s");
    if (value == 0 && !stack.absorption_depth)
      fail("a face that takes a pulse is infinitely hot at the time 0: start later, or give an absorption_depth");
  }
  if (timing.kind == Timing::Kind::pulse && timing.abscissae.back() == 0) fail("give a time after 0 too");
  if (timing.kind != Timing::Kind::tdtr) return;
  check_range("a repetition rate", timing.repetition, 1, 1e11, "Hz");
  check_range("a modulation", timing.modulation, 1e-3, timing.repetition / 2, "Hz");
  check_delays(timing);
}

}  // namespace viscoheat
