#include "stack/signals.hpp"

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "stack/panels.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

/// The window ends at this phase ωt, which smears the pulse by exp(−(ωt/20)²). It is longer if waves can still swing.
constexpr double fine_window = 110, rough_window = 85, longest_window = 1000;
constexpr double max_harmonics = 2e6, max_summands = 1e8;  // choices, which bound the time
/// With 15, the true error of the membrane of layer/coverage.hpp is 17 times as large, and nearly its whole estimate.
constexpr double rates_in_a_decade = 30;

/// From one to zero, as `share` goes from 0 to 1.
double window(double share) { return std::erfc(10 * share - 5) / 2; }

double window_end(double time, double fastest_wave, Care care) {
  return std::clamp(4 * fastest_wave * time, fine_window, longest_window) / time *
         (care == Care::fine ? 1 : rough_window / fine_window);
}

double pulse_deviation(const Timing& timing) { return timing.duration / std::sqrt(8 * std::log(2)); }

/// The transform of the pulse's shape.
Complex pulse_spectrum(const Timing& timing, Complex s) {
  return timing.duration == 0 ? 1 : std::exp(s * s * std::pow(pulse_deviation(timing), 2) / 2.0);
}

/// The time between the probe and the nearest pulse of the pump. Within a pulse, it is so long that the pulse's own
/// spectrum ends well before the window does.
double time_from_pulse(const Timing& timing, double abscissa) {
  return std::hypot(timing.kind == Timing::Kind::tdtr ? std::remainder(abscissa, 1 / timing.repetition) : abscissa,
                    5 * pulse_deviation(timing));
}

double earliest_time(const Timing& timing) {
  double earliest = INFINITY;
  for (const double value : timing.abscissae)
    if (const double time = time_from_pulse(timing, value); time > 0) earliest = std::min(earliest, time);
  return earliest;
}

Signal after_pulse(const Timing& timing, const PanelSeries& response, double damping, double fastest_wave, Care care) {
  const std::vector<WeightedPoint> unit = unit_rule(care == Care::fine ? 14 : 12);
  Signal signal(timing.abscissae.size());
  parallel_for(std::ssize(signal), [&](long n) {
    const double time = timing.abscissae[n], lapse = time_from_pulse(timing, time);
    if (lapse == 0 || (time < 0 && time < -10 * timing.duration)) return;
    const double end = window_end(lapse, fastest_wave, care);
    std::vector<double> ends(response.ends().begin(),
                             std::lower_bound(response.ends().begin(), response.ends().end(), end));
    ends.push_back(end);
    double sum = 0;
    for (const auto& [omega, weight] : panel_rule(unit, ends, 10 / lapse))
      sum += weight * window(omega / end) *
             (response(omega) * pulse_spectrum(timing, {damping, omega}) * std::polar(1.0, omega * time)).real();
    signal[n] = std::exp(damping * time) * sum / pi;
  });
  return signal;
}

/// The lock-in sees the response at the modulation plus each multiple of the repetition rate, shifted by the delay.
/// A stage in the pump's path, after the modulator, shifts the modulation too.
Signal of_pulse_train(const Timing& timing, const PanelSeries& response, double fastest_wave, Care care) {
  const double modulation = 2 * pi * timing.modulation, step = 2 * pi * timing.repetition;
  std::vector<std::pair<Complex, Complex>> sidebands;  // of the harmonics 1, 2, … and −1, −2, …
  for (long n = 1; static_cast<double>(n) * step + modulation < response.ends().back(); ++n) {
    const double omega = static_cast<double>(n) * step, share = pulse_spectrum(timing, {0, omega}).real();
    sidebands.emplace_back(share * response(omega + modulation), share * std::conj(response(omega - modulation)));
  }
  Signal signal(timing.abscissae.size(), response(modulation));
  parallel_for(std::ssize(signal), [&](long at) {
    const double delay = timing.abscissae[at], end = window_end(time_from_pulse(timing, delay), fastest_wave, care);
    const Complex turn = std::polar(1.0, step * delay);
    Complex phase = 1;
    for (double omega = step; const auto& [upper, lower] : sidebands) {
      if (omega > end) break;
      phase *= turn;
      signal[at] += window(omega / end) * (upper * phase + lower * std::conj(phase));
      omega += step;
    }
    if (timing.delay_in_pump) signal[at] *= std::polar(1.0, modulation * delay);
  });
  return signal;
}

}  // namespace

Coverage rates_for(const Timing& timing, double fastest_wave) {
  Coverage coverage;
  if (timing.kind == Timing::Kind::frequency) {
    for (const double frequency : timing.abscissae) coverage.omegas.push_back(2 * pi * frequency);
    coverage.omegas.erase(std::unique(coverage.omegas.begin(), coverage.omegas.end()), coverage.omegas.end());
    return coverage;
  }
  coverage.earliest = earliest_time(timing);
  const double highest = window_end(coverage.earliest, fastest_wave, Care::fine);
  if (timing.kind == Timing::Kind::pulse) {
    coverage.damping = 1 / time_from_pulse(timing, timing.abscissae.back());
    const double end = std::asinh(highest / coverage.damping),
                 steps = std::ceil(rates_in_a_decade * end / std::log(10));
    for (int n = 0; n <= steps; ++n) coverage.omegas.push_back(coverage.damping * std::sinh(end * n / steps));
  } else {
    const double lowest = 2 * pi * timing.modulation,
                 steps = std::ceil(rates_in_a_decade * std::log10(highest / lowest));
    for (int n = 0; n <= steps; ++n) coverage.omegas.push_back(lowest * std::pow(highest / lowest, n / steps));
  }
  return coverage;
}

Signal signal_of(const Timing& timing, const std::function<Complex(Complex)>& response, double fastest_wave,
                 double tolerance, Care care) {
  if (timing.kind == Timing::Kind::frequency) {
    Signal signal(timing.abscissae.size());
    parallel_for(std::ssize(signal), [&](long n) { signal[n] = response({0, 2 * pi * timing.abscissae[n]}); });
    return signal;
  }
  const Coverage rates = rates_for(timing, fastest_wave);
  const double ratio = care == Care::fine ? 3 : 3.5, low = rates.omegas.front();
  const PanelSeries series(
      [&](double omega) {
        return response({rates.damping, omega});
      },
      growing_ends(low, std::max(rates.damping, ratio * low), ratio, rates.omegas.back()),
      care == Care::fine ? tolerance : 5 * tolerance);
  return timing.kind == Timing::Kind::pulse ? after_pulse(timing, series, rates.damping, fastest_wave, care)
                                            : of_pulse_train(timing, series, fastest_wave, care);
}

void check_delays(const Timing& timing) {
  const double nearest = fine_window / (2 * pi * timing.repetition * max_harmonics);
  double terms = 0;
  for (const double delay : timing.abscissae) {
    const double time = time_from_pulse(timing, delay);
    if (time < nearest || std::abs(delay) > 1)
      fail("a delay must be at least {} from each pulse of the pump, and under 1 s, but one is {}",
           with_prefix(nearest, "s"), with_prefix(delay, "s"));
    terms += max_harmonics * nearest / time;
  }
  if (terms > max_summands)
    fail("these delays need over {:g} harmonics in all: leave out some of the shortest", max_summands);
}

}  // namespace viscoheat
