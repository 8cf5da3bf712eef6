#include "stack/instrument.hpp"

#include <algorithm>
#include <numeric>

#include "core/constants.hpp"

namespace viscoheat {
namespace {

/// A choice, as a share of the time between two pulses. Within it the earlier pulses' heat falls along a straight line.
constexpr double span_of_jump = 0.02;
/// Nearer to a pulse of TDTR, the two beams overlap.
constexpr double overlap_of_beams = 2e-12;

/// The deviation is that of the mean, and zero for a single value.
Estimate mean_of(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, std::sqrt(squares / (count * std::max(count - 1, 1.0)))};
}

/// Takes away the straight line that fits the values best.
void remove_line(const std::vector<double>& times, Signal& values) {
  const double middle = mean_of(times).value;
  const Complex mean = std::accumulate(values.begin(), values.end(), Complex()) / static_cast<double>(values.size());
  Complex rise = 0;
  double run = 0;
  for (std::size_t n = 0; n < times.size(); ++n) {
    rise += (times[n] - middle) * values[n];
    run += (times[n] - middle) * (times[n] - middle);
  }
  for (std::size_t n = 0; n < times.size(); ++n) values[n] -= mean + rise / run * (times[n] - middle);
}

}  // namespace

// A trace that only cools also moves away from its first value, but it does not come back, and does not grow.
std::optional<Estimate> zero_of_time(const Trace& trace, const Timing& timing) {
  constexpr long least_quiet_rows = 3;
  std::vector<double> rises;
  for (const Complex& value : trace.values) rises.push_back(std::abs(value - trace.values.front()));
  if (rises.empty()) return std::nullopt;
  const long peak = std::ranges::max_element(rises) - rises.begin();
  const auto first_above = [&](double share) {
    return std::ranges::find_if(rises, [&](double rise) { return rise >= share * rises[peak]; }) - rises.begin();
  };
  const bool grows = std::abs(trace.values[peak]) > 2 * std::abs(trace.values.front());
  if (first_above(0.15) < least_quiet_rows || rises.back() > 0.9 * rises[peak] || !(grows || trace.times.front() < 0))
    return std::nullopt;
  const long half = first_above(0.5);
  const double before = trace.times[half - 1], after = trace.times[half];
  if (before - timing.duration <= 0 && after + timing.duration >= 0) return std::nullopt;
  const double share = (rises[peak] / 2 - rises[half - 1]) / (rises[half] - rises[half - 1]);
  return Estimate{before + share * (after - before), std::hypot(after - before, timing.duration) / std::sqrt(12)};
}

std::optional<Estimate> baseline_of(const Trace& trace, const Timing& timing) {
  std::vector<double> before;
  for (std::size_t n = 0; n < trace.times.size() && trace.times[n] < -2 * timing.duration; ++n)
    before.push_back(trace.values[n].real());
  // The last rows may be on the rise already, if the pulse is longer than the stack file says.
  before.resize(before.size() - before.size() / 4);
  if (before.empty()) return std::nullopt;
  return mean_of(before);
}

// Without that line the values all lie along the new pulse's direction. With the delay in the probe's path, its heat
// comes with the phase that the modulation had back then, which is undone first.
std::optional<Estimate> phase_of_jump(const Trace& trace, const Timing& timing, double sign) {
  const double turning = timing.delay_in_pump ? 0 : sign * 2 * pi * timing.modulation;
  std::vector<double> times;
  Signal values;
  for (std::size_t n = 0; n < trace.times.size(); ++n)
    if (const double time = trace.times[n];
        std::abs(time) >= overlap_of_beams && std::abs(time) <= span_of_jump / timing.repetition) {
      times.push_back(time);
      values.push_back(trace.values[n] * std::polar(1.0, turning * time));
    }
  if (times.size() < 5 || times[1] > 0 || times.end()[-2] < 0) return std::nullopt;
  remove_line(times, values);
  const Complex squares = std::inner_product(values.begin(), values.end(), values.begin(), Complex());
  double all = 0;
  for (const Complex& value : values) all += std::norm(value);
  const double across = std::max(all - std::abs(squares), 0.0) / 2,
               deviation = std::sqrt(across / static_cast<double>(times.size() - 3) / std::abs(squares));
  if (!(deviation < 0.03)) return std::nullopt;
  return Estimate{std::arg(squares) / 2, deviation};
}

}  // namespace viscoheat
