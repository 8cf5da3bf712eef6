// The Boltzmann equation beside the simpler laws, for gratings, ribbons and films.
#include <fmt/format.h>

#include "comparison/results.hpp"
#include "core/lists.hpp"
#include "plot/figures.hpp"
#include "text/quantity.hpp"

namespace viscoheat::plot {
namespace {

constexpr std::array law_styles = {Style::solid, Style::dotted, Style::dash_dotted, Style::dashed};

struct ComparisonView {
  const Comparison& comparison;
  std::size_t row, column;

  bool grating() const { return comparison.sample == Comparison::Sample::grating; }
  Axis size_axis() const {
    return {std::array{"period of the grating (µm)", "width of the ribbon (µm)", "thickness of the film (µm)"}.at(
                static_cast<int>(comparison.sample)),
            true};
  }
  std::vector<double> sizes() const { return in_unit(comparison.sizes, 1e-6); }
  std::string temperature_name() const { return fmt::format("{:g} K", comparison.temperatures[row]); }

  /// A curve for each law, of `value(law, n)` over xs[n].
  static Panel of_each_law(Panel panel, const std::vector<double>& xs,
                           const std::function<double(HeatLaw, std::size_t)>& value) {
    for (const LawName& name : all_laws)
      panel.add_curve(name.label, law_styles.at(static_cast<int>(name.law)), static_cast<int>(name.law), xs,
                      [&](std::size_t n) { return value(name.law, n); });
    return panel;
  }

  /// The signals until they have died, or the flux across a ribbon.
  Panel curves(std::size_t at) const {
    const Comparison::Point& point = comparison.at(row, at);
    const std::string title = with_prefix(comparison.sizes[at], "m") + ", " + temperature_name();
    const auto value = [&](HeatLaw law, std::size_t n) { return point.by(law).curve[n]; };
    if (!grating())
      return of_each_law({title, {"distance from the middle, over the width"}, {"flux over gradient (W/(m K))"}},
                         comparison.abscissae, value);
    std::size_t end = comparison.abscissae.size();
    while (end > 2 && std::abs(value(HeatLaw::boltzmann, end - 2)) < 0.01 &&
           !(std::abs(value(HeatLaw::fourier, end - 2)) > 0.01))
      --end;
    std::vector<double> times = in_unit(comparison.abscissae, 1e-9);
    times.resize(end);
    return of_each_law({title, {"time (ns)"}, {"amplitude of the grating"}}, times, value);
  }

  Panels conductivity() const {
    const Axis axis{"effective conductivity (W/(m K))", true};
    Panels panels;
    if (comparison.sizes.size() > 1 || comparison.temperatures.size() == 1)
      panels.push_back(of_each_law({temperature_name(), size_axis(), axis}, sizes(),
                                   [&](HeatLaw law, std::size_t n) { return comparison.at(row, n).by(law).value; }));
    if (comparison.temperatures.size() > 1)
      panels.push_back(of_each_law({with_prefix(comparison.sizes[column], "m"), temperature_label, axis},
                                   comparison.temperatures,
                                   [&](HeatLaw law, std::size_t n) { return comparison.at(n, column).by(law).value; }));
    return panels;
  }

  Panel map_of(const std::string& title, const Axis& colour,
               const std::function<double(const Comparison::Point&)>& value) const {
    Panel panel{title, size_axis(), temperature_label, colour};
    panel.set_map(sizes(), comparison.temperatures,
                  [&](std::size_t i, std::size_t j) { return value(comparison.at(j, i)); });
    return panel;
  }

  Panels window() const {
    double deepest = 0.01;
    for (const Comparison::Point& point : comparison.points)
      for (const Comparison::Answer& answer : point.answers) deepest = std::fmax(deepest, answer.value);
    Panels panels;
    for (const LawName& name : all_laws)
      if (name.law != HeatLaw::fourier)  // which never swings
        panels
            .emplace_back(map_of(name.label, {"depth of the first dip", false, Span(0, deepest)},
                                 [&](const Comparison::Point& point) { return point.by(name.law).value; }))
            .add_contours({0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6});
    return panels;
  }

  Panels validity() const {
    const Axis colour = grating() ? Axis{"largest error of the signal (%)", false, Span(0, 50)}
                                  : Axis{"error of the conductivity (%)", false, Span(-60, 60)};
    Panels panels;
    for (const LawName& name : all_laws) {
      if (name.law == HeatLaw::boltzmann) continue;
      Panel& panel = panels.emplace_back(map_of(name.label, colour, [&](const Comparison::Point& point) {
        return 100 * comparison.error_of(name.law, point);
      }));
      panel.diverging = !grating();
      panel.add_contours({10, -10, 30, -30, 100});
    }
    return panels;
  }
};

}  // namespace

Panels boltzmann_panels(const netcdf::Reader& file, const Choices& choices) {
  const Comparison comparison = read_comparison(file);
  // By default the deepest dip of a grating, or the highest conductivity of the middle size.
  const bool grating = comparison.sample == Comparison::Sample::grating;
  const std::size_t columns = comparison.sizes.size();
  std::size_t best = columns / 2;
  for (std::size_t n = 0; n < comparison.points.size(); ++n)
    if ((grating || n % columns == columns / 2) &&
        comparison.points[n].by(HeatLaw::boltzmann).value > comparison.points[best].by(HeatLaw::boltzmann).value)
      best = n;
  const std::optional<double> size = choices.size ? choices.size : choices.length;
  const ComparisonView view{
      comparison, choices.temperature ? nearest_index(comparison.temperatures, *choices.temperature) : best / columns,
      size ? nearest_index(comparison.sizes, *size) : best % columns};
  const auto curves = [&] {
    Panels panels;
    for (const std::size_t column : size ? std::vector{view.column} : spread_indices(columns, 3))
      panels.push_back(view.curves(column));
    return panels;
  };
  Menu menu = {{"conductivity", [&] { return view.conductivity(); }}};
  if (grating) menu = {{"signal", curves}, {"window", [&] { return view.window(); }}};
  if (comparison.sample == Comparison::Sample::ribbon) menu.emplace_back("profile", curves);
  menu.emplace_back("validity", [&] { return view.validity(); });
  return chosen_from(menu, choices);
}

}  // namespace viscoheat::plot
