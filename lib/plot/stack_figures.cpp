// The signal of a stack beside Fourier's law and the measurements.
#include <fmt/format.h>

#include <map>

#include "core/constants.hpp"
#include "core/lists.hpp"
#include "core/strings.hpp"
#include "plot/figures.hpp"
#include "stack/stack_result.hpp"

namespace viscoheat::plot {
namespace {

constexpr std::size_t most_curves_of_a_scan = 6;

double shown_unit(const Reading& reading) { return &reading == &phase_reading ? pi / 180 : 1; }

std::string label_of(const Reading& reading) {
  return &reading == &phase_reading   ? "phase (°)"
         : &reading == &ratio_reading ? "−in phase / out of phase"
                                      : replace_all(reading.name, "_", " ") + " (K)";
}

/// The values of a sweep that make one curve: all of them, or in a scan those at one abscissa or one offset.
struct Section {
  const SweepResult* sweep;
  std::string name;
  std::vector<double> xs;  // as shown
  std::size_t first = 0, step = 1;

  std::size_t at(std::size_t n) const { return first + n * step; }

  /// A phase runs on beyond 180°, on both sides of the largest signal.
  std::vector<double> values(const Reading& reading, const Signal& signal) const {
    std::vector<double> result;
    std::size_t peak = 0;
    for (std::size_t n = 0; n < xs.size(); ++n) {
      result.push_back(reading.of(signal[at(n)]) / shown_unit(reading));
      if (std::abs(signal[at(n)]) > std::abs(signal[at(peak)])) peak = n;
    }
    if (&reading != &phase_reading) return result;
    const auto follow = [&](std::size_t n, double beside) {
      result[n] = beside + std::remainder(result[n] - beside, 360);
    };
    for (std::size_t n = peak + 1; n < xs.size(); ++n) follow(n, result[n - 1]);
    for (std::size_t n = peak; n-- > 0;) follow(n, result[n + 1]);
    return result;
  }

  /// How far the estimated error may move a reading, in its shown unit.
  std::vector<double> errors(const Reading& reading) const {
    double peak = 0;
    for (std::size_t n = 0; n < xs.size(); ++n) peak = std::max(peak, std::abs(sweep->exact[at(n)]));
    std::vector<double> result;
    for (std::size_t n = 0; n < xs.size(); ++n) {
      const Complex value = sweep->exact[at(n)];
      result.push_back(sweep->errors[at(n)] / shown_unit(reading) *
                       (&reading == &phase_reading   ? 1
                        : &reading == &ratio_reading ? 1 + std::pow(reading.of(value), 2)
                        : &reading == &pulse_reading ? peak
                                                     : std::abs(value)));
    }
    return result;
  }
};

/// Sections that share their axes, and so their panels. One alone has a colour for each law, and several each have one.
struct SectionGroup {
  std::vector<Section> sections;
  Axis x;
  const netcdf::Reader* file;
  const Choices* choices;

  bool alone() const { return sections.size() == 1; }
  const SweepResult& first_sweep() const { return *sections.front().sweep; }

  Panel empty_panel(Axis y) const {
    const double temperature = first_sweep().temperature;
    const bool shared =
        std::ranges::all_of(sections, [&](const Section& own) { return own.sweep->temperature == temperature; });
    Panel panel{shared ? fmt::format("{:g} K", temperature) : "", x, std::move(y)};
    panel.by_law = alone();
    return panel;
  }

  /// The residuals of a record, each on top of its value in `under`.
  void add_points(Panel& panel, const std::string& label, int index, const Record& record,
                  const std::vector<double>& under) const {
    const Section& section = sections[index];
    Series points{alone() ? label : "", record.uncertainties.empty() ? Style::points : Style::error_bars,
                  alone() ? black : index};
    const std::vector<double> residuals = record.less(section.sweep->exact);
    for (std::size_t n = 0; n < section.xs.size(); ++n) {
      const double value = under[n] + residuals[section.at(n)] / shown_unit(*record.reading),
                   bar = record.uncertainties.empty()
                             ? 0
                             : record.uncertainties[section.at(n)] / shown_unit(*record.reading);
      if (!std::isfinite(value + bar) || (panel.y.logarithmic && value <= bar)) continue;
      points.rows.push_back({section.xs[n], value});
      if (!record.uncertainties.empty())
        points.rows.back().insert(points.rows.back().end(), {value - bar, value + bar});
    }
    if (!points.rows.empty()) panel.series.push_back(std::move(points));
  }

  void add_signal(Panel& panel, const Reading& reading, int index) const {
    const Section& section = sections[index];
    const SweepResult& sweep = *section.sweep;
    const std::vector<double> exact = section.values(reading, sweep.exact),
                              fourier = section.values(reading, sweep.fourier);
    for (const Record& record : sweep.measured)
      if (record.reading == &reading)
        add_points(panel, reading.uncalibrated ? "measured, scaled" : "measured", index, record, exact);
    const bool with_exact = sweep.apparent && choices->shows(HeatLaw::boltzmann);
    if (with_exact) {
      const LawLook look = look_of(HeatLaw::boltzmann, *file);
      panel.add_curve(alone() ? look.label : section.name, look.style, index, section.xs,
                      [&](std::size_t n) { return exact[n]; });
      if (!sweep.errors.empty())
        panel.add_band(
            index, section.xs, [&](std::size_t n) { return exact[n]; },
            [errors = section.errors(reading)](std::size_t n) { return errors[n]; });
    }
    if (choices->shows(HeatLaw::fourier))
      panel.add_curve(alone()      ? "Fourier"
                      : with_exact ? ""
                                   : section.name,
                      sweep.apparent ? Style::dashed : Style::solid, alone() ? 3 : index, section.xs,
                      [&](std::size_t n) { return fourier[n]; });
  }

  Panel residuals() const {
    const Reading* reading = first_sweep().measured.front().reading;
    Panel panel = empty_panel({"measured less predicted: " + label_of(*reading)});
    panel.add_curve("", Style::dotted, black, sections.front().xs, [](std::size_t) { return 0.0; });
    for (int index = 0; const Section& section : sections) {
      for (const Record& record : section.sweep->measured)
        if (record.reading == reading) add_points(panel, "", index, record, std::vector<double>(section.xs.size()));
      ++index;
    }
    return panel;
  }

  Panels signals() const {
    Panels panels;
    for (const Reading* reading : readings_of(first_sweep().timing.kind)) {
      Panel& panel = panels.emplace_back(empty_panel({label_of(*reading), reading == &amplitude_reading}));
      for (int index = 0; index < std::ssize(sections); ++index) add_signal(panel, *reading, index);
      if (!alone() && first_sweep().apparent && choices->shows(HeatLaw::fourier))
        panel.series.push_back({"Fourier", Style::dashed, neutral});
    }
    if (!first_sweep().measured.empty()) panels.push_back(residuals());
    return panels;
  }

  /// A panel for each section.
  Panels sensitivities(const std::vector<std::string>& keys) const {
    const Reading& reading = *readings_of(first_sweep().timing.kind).front();
    Panels panels;
    for (const Section& section : sections) {
      Panel& panel =
          panels.emplace_back(Panel{section.name,
                                    x,
                                    {&reading == &phase_reading ? "d phase / d ln value (°)"
                                                                : fmt::format("d ln {} / d ln value", reading.name)}});
      for (std::size_t key = 0; key < std::min(keys.size(), section.sweep->sensitivities.size()); ++key)
        panel.add_curve(
            keys[key], key < black ? Style::solid : Style::dashed, static_cast<int>(key % black), section.xs,
            [&](std::size_t n) { return section.sweep->sensitivities[key][section.at(n)] / shown_unit(reading); });
    }
    return panels;
  }

  Panels apparent() const {
    Panels panels;
    for (const Section& section : sections) {
      if (!section.sweep->apparent || section.first > 0) continue;
      const Apparent& found = *section.sweep->apparent;
      Panel& panel = panels.emplace_back(empty_panel({"apparent conductivity (W/(m K))"}));
      if (!alone() && section.sweep->offsets.empty()) panel.title = section.name;
      if (!found.by_frequency.empty())
        panel.add_curve("from each phase", Style::solid, 0, section.xs,
                        [&](std::size_t n) { return found.by_frequency[n]; });
      panel.add_curve("from the whole signal", Style::dotted, 1, section.xs,
                      [&](std::size_t) { return found.conductivity; });
      panel.add_curve("the crystal's own", Style::dashed, 3, section.xs, [&](std::size_t) { return found.bulk; });
    }
    return panels;
  }
};

/// A scan is drawn along its longer side. Times are on a logarithmic axis if they crowd towards zero.
std::pair<Axis, std::vector<Section>> sections_of(const SweepResult& sweep, const std::string& name) {
  const std::vector<double>&abscissae = sweep.timing.abscissae, &offsets = sweep.offsets;
  const bool by_frequency = sweep.timing.kind == Timing::Kind::frequency;
  const auto named = [&](double value, const char* unit) {
    return name + (name.empty() ? "" : ", ") + with_prefix(value, unit);
  };
  std::vector<Section> sections;
  if (offsets.size() >= abscissae.size()) {
    for (const std::size_t n : spread_indices(abscissae.size(), most_curves_of_a_scan))
      sections.push_back(
          {&sweep, named(abscissae[n], by_frequency ? "Hz" : "s"), in_unit(offsets, 1e-6), n, abscissae.size()});
    return {{"offset (µm)"}, sections};
  }
  const std::vector<double> xs = in_unit(abscissae, by_frequency ? 1e6 : 1e-9);
  if (offsets.empty()) sections.push_back({&sweep, name, xs});
  for (const std::size_t n : spread_indices(offsets.size(), most_curves_of_a_scan))
    sections.push_back({&sweep, named(offsets[n], "m"), xs, n * xs.size()});
  const bool crowded = xs.front() > 0 && xs[xs.size() / 2] < xs.back() / 4;
  return {{std::array{"frequency (MHz)", "time (ns)", "delay (ns)"}.at(static_cast<int>(sweep.timing.kind)),
           by_frequency || crowded},
          sections};
}

}  // namespace

Panels stack_panels(const netcdf::Reader& file, const Choices& choices) {
  const StackResult result = read_stack_result(file);
  std::map<std::pair<Timing::Kind, std::string>, SectionGroup> groups;
  for (std::size_t n = 0; const SweepResult& sweep : result.sweeps) {
    const auto [x, sections] = sections_of(sweep, result.sweeps.size() > 1 ? fmt::format("measurement {}", ++n) : "");
    SectionGroup& group =
        groups.try_emplace({sweep.timing.kind, x.label}, SectionGroup{{}, x, &file, &choices}).first->second;
    group.x.logarithmic = group.x.logarithmic && x.logarithmic;
    group.sections.insert(group.sections.end(), sections.begin(), sections.end());
  }
  const auto of_all = [&](const std::function<Panels(const SectionGroup&)>& draw) {
    return [&groups, draw] {
      Panels panels;
      for (const auto& group : groups)
        for (Panel& panel : draw(group.second)) panels.push_back(std::move(panel));
      return panels;
    };
  };
  Menu menu = {{"signal", of_all(&SectionGroup::signals)}};
  if (result.sweeps.front().apparent) menu.emplace_back("apparent", of_all(&SectionGroup::apparent));
  // They are what was asked for, unless there are data to look at.
  if (!result.sensitivity_keys.empty())
    menu.emplace(result.sweeps.front().measured.empty() ? menu.begin() : menu.end(), "sensitivity",
                 of_all([&](const SectionGroup& group) { return group.sensitivities(result.sensitivity_keys); }));
  return chosen_from(menu, choices);
}

}  // namespace viscoheat::plot
