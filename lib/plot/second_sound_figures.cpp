// The dispersion of second sound, its window, and the signal of a grating.
#include <fmt/format.h>

#include <algorithm>

#include "core/lists.hpp"
#include "plot/figures.hpp"
#include "text/quantity.hpp"
#include "transport/second_sound.hpp"

namespace viscoheat::plot {
namespace {

const Axis period_label{"period of the grating (µm)", true};

double quality_of(const SecondSound::AtPeriod& wave) { return wave.angular_frequency / wave.decay_rate; }

struct SoundView {
  const SecondSound& sound;
  std::size_t row;

  const SecondSound::AtPeriod& wave(std::size_t at_row, std::size_t period) const {
    return sound.waves[at_row * sound.periods.size() + period];
  }
  std::string title() const { return fmt::format("{:g} K", sound.temperatures[row]); }

  Panel dispersion() const {
    Panel panel{title(), period_label, {"rate (1/ns)", true}};
    const std::vector<double> periods = in_unit(sound.periods, 1e-6);
    panel.add_curve("angular frequency", Style::solid, 0, periods,
                    [&](std::size_t n) { return wave(row, n).angular_frequency / 1e9; });
    panel.add_curve("decay rate", Style::dashed, 1, periods,
                    [&](std::size_t n) { return wave(row, n).decay_rate / 1e9; });
    return panel;
  }

  Panel window() const {
    Panel panel{"where a wave survives", period_label, temperature_label, {"frequency over decay rate"}};
    panel.set_map(
        in_unit(sound.periods, 1e-6), sound.temperatures,
        [&](std::size_t period, std::size_t at_row) { return quality_of(wave(at_row, period)); }, /*ridge=*/true);
    panel.add_contours({0.2, 0.5, 1, 2, 5, 10});
    return panel;
  }

  /// The periods that oscillate, or all if none does, until the slowest of them has died.
  Panel signal() const {
    std::vector<std::size_t> periods;
    for (std::size_t n = 0; n < sound.periods.size(); ++n)
      if (quality_of(wave(row, n)) > 0.2 || sound.periods.size() <= 4) periods.push_back(n);
    if (periods.empty()) periods = spread_indices(sound.periods.size(), 4);
    const double end = 5 / wave(row, periods.back()).decay_rate;
    const std::vector<double> times(sound.times.begin(), std::upper_bound(sound.times.begin(), sound.times.end(), end));
    Panel panel{title(), {"time (ns)"}, {"amplitude of the grating"}};
    for (const std::size_t period : spread_items(periods, 4))
      panel.add_curve(with_prefix(sound.periods[period], "m"), Style::solid, static_cast<int>(panel.series.size()),
                      in_unit(times, 1e-9), [&](std::size_t n) {
                        return sound.signals[(row * sound.periods.size() + period) * sound.times.size() + n];
                      });
    return panel;
  }
};

}  // namespace

Panels second_sound_panels(const netcdf::Reader& file, const Choices& choices) {
  const SecondSound sound = read_second_sound(file, choices.size);
  const auto best = std::max_element(sound.waves.begin(), sound.waves.end(),
                                     [](const auto& a, const auto& b) { return quality_of(a) < quality_of(b); });
  const SoundView view{sound, choices.temperature ? nearest_index(sound.temperatures, *choices.temperature)
                                                  : (best - sound.waves.begin()) / sound.periods.size()};
  return chosen_from({{"overview",
                       [&] {
                         return Panels{view.window(), view.dispersion(), view.signal()};
                       }},
                      {"window", [&] { return Panels{view.window()}; }},
                      {"dispersion", [&] { return Panels{view.dispersion()}; }},
                      {"signal", [&] { return Panels{view.signal()}; }}},
                     choices);
}

}  // namespace viscoheat::plot
