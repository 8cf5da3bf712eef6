// The signal of a stack beside Fourier's law and the measurements.
#include <fmt/format.h>

#include "core/constants.hpp"
#include "core/strings.hpp"
#include "plot/figures.hpp"
#include "stack/stack_result.hpp"

namespace viscoheat::plot {
namespace {

struct StackView {
  const StackResult& result;
  const netcdf::Reader& file;
  const Choices& choices;

  bool by_frequency() const { return result.timing.kind == Timing::Kind::frequency; }
  std::vector<double> abscissae() const { return in_unit(result.timing.abscissae, by_frequency() ? 1e6 : 1e-9); }
  static double unit_of(const Reading& reading) { return &reading == &phase_reading ? pi / 180 : 1; }

  /// Times are on a logarithmic axis if they crowd towards zero.
  Panel empty_panel(Axis y) const {
    const std::vector<double>& xs = result.timing.abscissae;
    const bool crowded = xs.front() > 0 && xs[xs.size() / 2] < xs.back() / 4;
    Panel panel{std::isnan(result.temperature) ? "" : fmt::format("{:g} K", result.temperature),
                {std::array{"frequency (MHz)", "time (ns)", "delay (ns)"}.at(static_cast<int>(result.timing.kind)),
                 by_frequency() || crowded},
                std::move(y)};
    panel.by_law = true;
    return panel;
  }

  static std::string label_of(const Reading& reading) {
    return &reading == &phase_reading   ? "phase (°)"
           : &reading == &ratio_reading ? "−in phase / out of phase"
                                        : replace_all(reading.name, "_", " ") + " (K)";
  }

  void add_points(Panel& panel, const std::string& label, const Record& record,
                  const std::vector<double>& values) const {
    Series points{label, record.uncertainties.empty() ? Style::points : Style::error_bars, black};
    const std::vector<double> xs = abscissae();
    for (std::size_t n = 0; n < xs.size(); ++n) {
      const double value = values[n] / unit_of(*record.reading),
                   bar = record.uncertainties.empty() ? 0 : record.uncertainties[n] / unit_of(*record.reading);
      if (!std::isfinite(value + bar) || (panel.y.logarithmic && value <= bar)) continue;
      points.rows.push_back({xs[n], value});
      if (!record.uncertainties.empty())
        points.rows.back().insert(points.rows.back().end(), {value - bar, value + bar});
    }
    if (!points.rows.empty()) panel.series.push_back(std::move(points));
  }

  Panel signal(const Reading& reading) const {
    Panel panel = empty_panel({label_of(reading), &reading == &amplitude_reading});
    for (const Record& record : result.measured)
      if (record.reading == &reading)
        add_points(panel, reading.uncalibrated ? "measured, scaled" : "measured", record, record.values);
    const auto add = [&](const std::string& label, Style style, int colour, const Signal& values) {
      panel.add_curve(label, style, colour, abscissae(),
                      [&](std::size_t n) { return reading.of(values[n]) / unit_of(reading); });
    };
    const LawLook exact = look_of(HeatLaw::boltzmann, file);
    if (result.apparent && choices.shows(HeatLaw::boltzmann)) add(exact.label, exact.style, 0, result.exact);
    if (choices.shows(HeatLaw::fourier))
      add("Fourier", result.apparent ? Style::dashed : Style::solid, 3, result.fourier);
    return panel;
  }

  Panel residuals() const {
    const Record& record = result.measured.front();
    Panel panel = empty_panel({"measured less predicted: " + label_of(*record.reading)});
    panel.add_curve("", Style::dotted, black, abscissae(), [](std::size_t) { return 0.0; });
    add_points(panel, "", record, record.less(result.exact));
    return panel;
  }

  Panels signals() const {
    Panels panels;
    for (const Reading* reading : readings_of(result.timing.kind)) panels.push_back(signal(*reading));
    if (!result.measured.empty()) panels.push_back(residuals());
    return panels;
  }

  Panels apparent() const {
    const Apparent& found = *result.apparent;
    Panel panel = empty_panel({"apparent conductivity (W/(m K))"});
    if (!found.by_frequency.empty())
      panel.add_curve("from each phase", Style::solid, 0, abscissae(),
                      [&](std::size_t n) { return found.by_frequency[n]; });
    panel.add_curve("from the whole signal", Style::dotted, 1, abscissae(),
                    [&](std::size_t) { return found.conductivity; });
    panel.add_curve("the crystal's own", Style::dashed, 3, abscissae(), [&](std::size_t) { return found.bulk; });
    return {panel};
  }
};

}  // namespace

Panels stack_panels(const netcdf::Reader& file, const Choices& choices) {
  const StackResult result = read_stack_result(file);
  const StackView view{result, file, choices};
  Menu menu = {{"signal", [&] { return view.signals(); }}};
  if (result.apparent) menu.emplace_back("apparent", [&] { return view.apparent(); });
  return chosen_from(menu, choices);
}

}  // namespace viscoheat::plot
