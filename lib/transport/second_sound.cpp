#include "transport/second_sound.hpp"

#include "core/quantity.hpp"
#include "netcdf/fields.hpp"
#include "transport/plane_wave.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t default_times = 301, max_signal_values = 50'000'000;

// clang-format off
const netcdf::Variable
    period_axis{"period", {"period"}, "m", "period of the grating"},
    time_axis{"time", {"time"}, "s", "time since the grating was made"},
    signal_variable{"grating_signal", {"temperature", "period", "time"}, "1", "amplitude of the grating over its first value"};

const std::vector<netcdf::Field<SecondSound::AtTemperature>> temperature_fields = {
    {&SecondSound::AtTemperature::relaxation_time, {"relaxation_time", {"temperature"}, "s", "relaxation time of second sound"}, "tau_ss_s"},
    {&SecondSound::AtTemperature::velocity, {"velocity", {"temperature"}, "m s-1", "undamped velocity of second sound"}, "v_ss_m_per_s"},
    {&SecondSound::AtTemperature::shortest_period, {"shortest_period", {"temperature"}, "m", "shortest period that oscillates"}, "shortest_period_m"},
    {&SecondSound::AtTemperature::longest_period, {"longest_period", {"temperature"}, "m", "longest period that oscillates"}, "longest_period_m"}};

const std::vector<netcdf::Field<SecondSound::AtPeriod>> period_fields = {
    {&SecondSound::AtPeriod::angular_frequency, {"angular_frequency", {"temperature", "period"}, "rad s-1", "angular frequency; 0 if overdamped"},
     "angular_frequency_rad_per_s"},
    {&SecondSound::AtPeriod::decay_rate, {"decay_rate", {"temperature", "period"}, "s-1", "decay rate of the slower root"}, "decay_rate_per_s"}};
// clang-format on

/// From 0 until the slowest signal has died. Evenly spaced where that resolves the fastest, else logarithmic.
std::vector<double> covering_times(const std::vector<SecondSound::AtPeriod>& waves) {
  double fastest = 0, slowest = INFINITY;
  for (const SecondSound::AtPeriod& wave : waves) {
    fastest = std::max(fastest, std::hypot(wave.angular_frequency, wave.decay_rate));
    slowest = std::min(slowest, wave.decay_rate);
  }
  const double first = 0.02 / fastest, last = 6 / slowest, steps = default_times - 1;
  std::vector<double> times = {0};
  for (int n = 1; n <= steps; ++n)
    times.push_back(last / steps < 0.3 / fastest ? last * n / steps
                                                 : first * std::pow(last / first, (n - 1) / (steps - 1)));
  return times;
}

}  // namespace

SecondSound second_sound(const std::vector<Material>& materials, SecondSound request) {
  SecondSound sound = std::move(request);
  if (materials.size() * sound.periods.size() * std::max(sound.times.size(), default_times) > max_signal_values)
    fail("temperatures × periods × times may be at most {}", max_signal_values);
  std::vector<Grating> gratings;
  for (const Material& material : materials) {
    const PlaneWaves waves(medium_of(material, sound.size), sound.direction);
    const auto window = waves.window();
    sound.temperatures.push_back(material.temperature);
    sound.summaries.push_back({waves.relaxation_time(), waves.velocity(), window.first, window.second});
    for (const double period : sound.periods) {
      if (period < 1e-10 || period > 1)
        fail("a period of {} is outside the range of 100 pm to 1 m", with_prefix(period, "m"));
      const std::complex<double> root = gratings.emplace_back(waves.grating(period)).leading_root();
      sound.waves.push_back({root.imag(), root.real()});
    }
  }
  if (sound.times.empty()) sound.times = covering_times(sound.waves);
  for (const Grating& grating : gratings)
    for (const double time : sound.times) sound.signals.push_back(grating.signal(time));
  return sound;
}

Table second_sound_table(const SecondSound& sound) {
  Table table = grid_table("T_K", sound.temperatures, "period_m", sound.periods);
  append_fields(table, period_fields, sound.waves);
  append_fields(table, temperature_fields, sound.summaries);
  return table;
}

std::string second_sound_summary(const SecondSound& sound) {
  Table table{{"T_K", "v_ss_m_per_s", "tau_ss", "oscillates_from", "to"}, {}};
  const auto length = [](double period) { return std::isnan(period) ? "-" : with_prefix(period, "m"); };
  for (const SecondSound::AtTemperature& at : sound.summaries)
    table.rows.push_back({sound.temperatures[table.rows.size()], at.velocity, with_prefix(at.relaxation_time, "s"),
                          length(at.shortest_period), length(at.longest_period)});
  return to_aligned_text(table);
}

void write_second_sound(netcdf::Writer& file, const SecondSound& sound) {
  file.attribute("direction", fmt::format("{}", fmt::join(sound.direction, ",")));
  if (sound.size) file.attribute("size", *sound.size);
  write_coordinate(file, netcdf::temperature_axis, sound.temperatures);
  write_coordinate(file, period_axis, sound.periods);
  write_coordinate(file, time_axis, sound.times);
  write_fields(file, temperature_fields, sound.summaries);
  write_fields(file, period_fields, sound.waves);
  file.write(signal_variable, sound.signals);
}

SecondSound read_second_sound(const netcdf::Reader& file) {
  file.expect_kind("second_sound");
  return {.size = file.number_attribute("size"),
          .periods = file.read_finite(period_axis),
          .times = file.read_finite(time_axis),
          .temperatures = file.read_finite(netcdf::temperature_axis),
          .summaries = read_fields(file, temperature_fields),
          .waves = read_fields(file, period_fields),
          .signals = file.read(signal_variable)};
}

}  // namespace viscoheat
