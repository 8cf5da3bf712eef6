#include "transport/second_sound.hpp"

#include <set>

#include "algebra/spacing.hpp"
#include "core/strings.hpp"
#include "netcdf/fields.hpp"
#include "text/quantity.hpp"
#include "transport/plane_wave.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t default_times = 301, max_signal_values = 50'000'000;

// clang-format off
const netcdf::Variable
    period_axis{"period", {"period"}, "m", "period of the grating"},
    size_axis{"size", {"size"}, "m", "size of the sample or its grains"},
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
  return resolving_until(0.02 / fastest, 0.3 / fastest, 6 / slowest, default_times);
}

/// Fills in all but the signals, and returns the gratings that give them.
std::vector<Grating> find_waves(const std::vector<Material>& materials, SecondSound& sound, DoubleCount& double_count) {
  std::vector<Grating> gratings;
  for (const Material& material : materials) {
    const Medium medium = medium_of(material, sound.size);
    const PlaneWaves waves(medium, sound.direction, sound.conduction);
    const int axes = PlaneWaves::axes_for(medium, sound.direction);
    double_count.add(medium.restricted(axes), axes, sound.direction);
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
  return gratings;
}

/// Where the coefficients do not say, it is three times the mean speed. The paper's silicon and graphite have 2.7.
double top_speed_of(const Material& material) {
  if (!std::isnan(material.top_speed)) return material.top_speed;
  const double mean = given_or_zero(material.conductivity_ballistic).trace() / material.specific_heat;
  return 3 * (mean > 0 ? mean : std::sqrt(3) * std::abs(material.coupling_velocity(0, 0)));
}

void warn_of_speeds(const std::vector<Material>& materials, const std::vector<SecondSound>& sounds,
                    Reporter& reporter) {
  std::set<double> temperatures;
  double fastest = 0;
  for (const SecondSound& sound : sounds)
    for (std::size_t row = 0; row < materials.size(); ++row)
      if (const double speed = sound.summaries[row].velocity; speed > top_speed_of(materials[row])) {
        temperatures.insert(materials[row].temperature);
        fastest = std::max(fastest, speed);
      }
  if (temperatures.empty()) return;
  reporter.warn(fmt::format(
      "{}, the velocity of second sound reaches {}, and no phonon is that fast. No wave travels so: it is only the "
      "root of the diffusivity over the relaxation time. Where a grating oscillates, its frequency gives the true "
      "speed",
      temperatures.size() == 1 ? fmt::format("at {:g} K", *temperatures.begin())
                               : fmt::format("at {} temperatures from {:g} to {:g} K", temperatures.size(),
                                             *temperatures.begin(), *temperatures.rbegin()),
      with_prefix(fastest, "m/s")));
}

/// The lists of all sizes as one, in which the size runs next after the temperature.
template <typename List, typename ListOf>
List over_sizes(const std::vector<SecondSound>& sounds, const ListOf& list_of) {
  std::vector<List> lists;
  lists.reserve(sounds.size());
  for (const SecondSound& sound : sounds) lists.push_back(std::invoke(list_of, sound));
  const std::size_t run = lists.front().size() / sounds.front().temperatures.size();
  List all;
  for (std::size_t start = 0; start < lists.front().size(); start += run)
    for (const List& list : lists) all.insert(all.end(), list.begin() + start, list.begin() + start + run);
  return all;
}

/// The inverse, for one of `count` sizes.
template <typename Item>
std::vector<Item> at_size(const std::vector<Item>& all, std::size_t temperatures, std::size_t size, std::size_t count) {
  std::vector<Item> items;
  for (std::size_t n = 0; n < all.size(); ++n)
    if (n / (all.size() / temperatures / count) % count == size) items.push_back(all[n]);
  return items;
}

template <typename TableOf>
Table table_over_sizes(const std::vector<SecondSound>& sounds, const TableOf& table_of) {
  if (sounds.size() == 1) return table_of(sounds.front());
  Table table;
  table.rows = over_sizes<decltype(table.rows)>(sounds, [&](const SecondSound& sound) {
    Table own = table_of(sound);
    own.header.insert(own.header.begin() + 1, "size_m");
    for (auto& row : own.rows) row.insert(row.begin() + 1, sound.size.value());
    table.header = own.header;
    return own.rows;
  });
  return table;
}

netcdf::Variable sized(netcdf::Variable variable, std::size_t sizes) {
  if (sizes > 1) variable.dimensions.insert(variable.dimensions.begin() + 1, size_axis.name);
  return variable;
}

template <typename Record>
std::vector<netcdf::Field<Record>> sized(std::vector<netcdf::Field<Record>> fields, std::size_t sizes) {
  for (netcdf::Field<Record>& field : fields) field.variable = sized(field.variable, sizes);
  return fields;
}

}  // namespace

std::vector<SecondSound> second_sound(const std::vector<Material>& materials, const SecondSound& request,
                                      const std::vector<double>& sizes, Reporter& reporter) {
  const std::size_t count = std::max<std::size_t>(1, sizes.size());
  if (materials.size() * count * request.periods.size() * std::max(request.times.size(), default_times) >
      max_signal_values)
    fail("temperatures × sizes × periods × times may be at most {}", max_signal_values);
  std::vector<SecondSound> sounds(count, request);
  std::vector<std::vector<Grating>> gratings;
  DoubleCount double_count;
  for (std::size_t n = 0; n < count; ++n) {
    if (!sizes.empty()) sounds[n].size = sizes[n];
    gratings.push_back(find_waves(materials, sounds[n], double_count));
  }
  double_count.report(request.conduction, "--conductivity WORD", reporter);
  warn_of_speeds(materials, sounds, reporter);
  if (request.direction.z() != 0) warn_if_taken_as_cubic(materials.front(), reporter);
  const std::vector<double> times =
      request.times.empty() ? covering_times(over_sizes<decltype(request.waves)>(sounds, &SecondSound::waves))
                            : request.times;
  for (std::size_t n = 0; n < count; ++n) {
    sounds[n].times = times;
    for (const Grating& grating : gratings[n])
      for (const double time : times) sounds[n].signals.push_back(grating.signal(time));
  }
  return sounds;
}

Table second_sound_table(const std::vector<SecondSound>& sounds) {
  return table_over_sizes(sounds, [](const SecondSound& sound) {
    Table table = grid_table("T_K", sound.temperatures, "period_m", sound.periods);
    append_fields(table, period_fields, sound.waves);
    append_fields(table, temperature_fields, sound.summaries);
    return table;
  });
}

std::string second_sound_summary(const std::vector<SecondSound>& sounds) {
  return to_aligned_text(table_over_sizes(sounds, [](const SecondSound& sound) {
    Table table{{"T_K", "v_ss_m_per_s", "tau_ss", "oscillates_from", "to"}, {}};
    const auto length = [](double period) { return std::isnan(period) ? "-" : with_prefix(period, "m"); };
    for (const SecondSound::AtTemperature& at : sound.summaries)
      table.rows.push_back({sound.temperatures[table.rows.size()], at.velocity, with_prefix(at.relaxation_time, "s"),
                            length(at.shortest_period), length(at.longest_period)});
    return table;
  }));
}

void write_second_sound(netcdf::Writer& file, const std::vector<SecondSound>& sounds) {
  const SecondSound& first = sounds.front();
  const std::size_t count = sounds.size();
  file.attribute("direction", listed(first.direction, ","));
  file.attribute("conductivity", name_of(first.conduction));
  if (count == 1 && first.size) file.attribute("size", *first.size);
  write_coordinate(file, netcdf::temperature_axis, first.temperatures);
  if (count > 1)
    write_coordinate(file, size_axis, netcdf::gathered(sounds, [](const SecondSound& sound) { return *sound.size; }));
  write_coordinate(file, period_axis, first.periods);
  write_coordinate(file, time_axis, first.times);
  write_fields(file, sized(temperature_fields, count),
               over_sizes<decltype(first.summaries)>(sounds, &SecondSound::summaries));
  write_fields(file, sized(period_fields, count), over_sizes<decltype(first.waves)>(sounds, &SecondSound::waves));
  file.write(sized(signal_variable, count), over_sizes<std::vector<double>>(sounds, &SecondSound::signals));
}

SecondSound read_second_sound(const netcdf::Reader& file, std::optional<double> size) {
  file.expect_kind("second_sound");
  SecondSound sound{.size = file.number_attribute("size"),
                    .periods = file.read_finite(period_axis),
                    .times = file.read_finite(time_axis),
                    .temperatures = file.read_finite(netcdf::temperature_axis)};
  const std::vector<double> sizes =
      file.has_dimension(size_axis.name) ? file.read_finite(size_axis) : std::vector<double>();
  const std::size_t count = std::max<std::size_t>(1, sizes.size()), rows = sound.temperatures.size();
  std::size_t chosen = count - 1;
  for (std::size_t n = 0; n < sizes.size() && size; ++n)
    if (std::abs(std::log(sizes[n] / *size)) < std::abs(std::log(sizes[chosen] / *size))) chosen = n;
  if (!sizes.empty()) sound.size = sizes[chosen];
  sound.summaries = at_size(read_fields(file, sized(temperature_fields, count)), rows, chosen, count);
  sound.waves = at_size(read_fields(file, sized(period_fields, count)), rows, chosen, count);
  sound.signals = at_size(file.read(sized(signal_variable, count)), rows, chosen, count);
  return sound;
}

}  // namespace viscoheat
