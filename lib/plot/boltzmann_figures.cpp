// The Boltzmann equation beside the simpler laws, for gratings, ribbons, films, wires and bars.
#include <fmt/format.h>

#include "comparison/results.hpp"
#include "core/lists.hpp"
#include "plot/figures.hpp"
#include "plot/measured_points.hpp"
#include "text/quantity.hpp"

namespace viscoheat::plot {
namespace {

constexpr std::array law_styles = {Style::solid, Style::dotted, Style::dash_dotted, Style::dashed, Style::long_dashed};

struct ComparisonView {
  const Comparison& comparison;
  std::size_t row, column;

  bool grating() const { return comparison.specimen == Comparison::Specimen::grating; }
  Axis size_axis() const {
    return {std::array{"period of the grating (µm)", "width of the ribbon (µm)", "thickness of the film (µm)",
                       "diameter of the wire (µm)", "width of the bar (µm)"}
                .at(static_cast<int>(comparison.specimen)),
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

  /// At one temperature or size there is a curve for each law. At several, there is one of the exact result for each.
  Panel conductivity_against(Against against, const std::vector<std::size_t>& others) const {
    const bool by_size = against == Against::size;
    const std::vector<double> xs = by_size ? sizes() : comparison.temperatures;
    const auto name = [&](std::size_t other) {
      return by_size ? fmt::format("{:g} K", comparison.temperatures[other])
                     : with_prefix(comparison.sizes[other], "m");
    };
    const auto value = [&](HeatLaw law, std::size_t n, std::size_t other) {
      return (by_size ? comparison.at(other, n) : comparison.at(n, other)).by(law).value;
    };
    Panel panel{others.size() == 1 ? name(others[0]) : "",
                by_size ? size_axis() : temperature_label,
                {"effective conductivity (W/(m K))", true}};
    panel.conductivities = Conductivities{against};
    for (const std::size_t other : others)
      panel.conductivities->curves.push_back((by_size ? comparison.temperatures : comparison.sizes)[other]);
    if (others.size() == 1)
      return of_each_law(panel, xs, [&](HeatLaw law, std::size_t n) { return value(law, n, others[0]); });
    for (int colour = 0; const std::size_t other : others)
      panel.add_curve("Boltzmann, " + name(other), Style::solid, colour++, xs,
                      [&](std::size_t n) { return value(HeatLaw::boltzmann, n, other); });
    return panel;
  }

  Panels conductivity() const {
    Panels panels;
    if (comparison.sizes.size() > 1 || comparison.temperatures.size() == 1)
      panels.push_back(conductivity_against(Against::size, {row}));
    if (comparison.temperatures.size() > 1) panels.push_back(conductivity_against(Against::temperature, {column}));
    return panels;
  }

  /// The one panel that suits the measurements, at the temperatures or sizes that are nearest to theirs, unless the
  /// user has chosen.
  Panel conductivity_beside(const Choices& choices) const {
    Against against = running_variable(choices.measured);
    const Measurement& first = choices.measured.front();
    if (!std::isnan(first.size) && !std::isnan(first.temperature) &&
        (comparison.sizes.size() > 1) != (comparison.temperatures.size() > 1))
      against = comparison.sizes.size() > 1 ? Against::size : Against::temperature;
    const bool by_size = against == Against::size,
               chosen = by_size ? choices.temperature.has_value() : choices.size || choices.length;
    std::vector<std::size_t> others;
    for (const double value : series_values(choices.measured, against))
      others.push_back(nearest_index(by_size ? comparison.temperatures : comparison.sizes, value));
    others.erase(std::unique(others.begin(), others.end()), others.end());
    if (chosen || others.empty()) others = {by_size ? row : column};
    Panel panel = conductivity_against(against, others);

    // In a cold crystal the simpler laws are too high by many decades, which would squeeze the rest.
    Span exact = {INFINITY, 0};
    double highest = 0;
    for (const Series& series : panel.series)
      for (const std::vector<double>& point : series.rows) {
        highest = std::fmax(highest, point[1]);
        if (others.size() > 1 || series.colour == 0)
          exact = {std::fmin(exact.first, point[1]), std::fmax(exact.second, point[1])};
      }
    if (highest > 5 * exact.second && exact.second > 0) panel.y.range = {exact.first / 1.2, 5 * exact.second};
    return panel;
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
  const bool grating = comparison.specimen == Comparison::Specimen::grating;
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
  Menu menu = {{"conductivity", [&] {
                  return choices.measured.empty() ? view.conductivity() : Panels{view.conductivity_beside(choices)};
                }}};
  if (grating) menu = {{"signal", curves}, {"window", [&] { return view.window(); }}};
  if (comparison.specimen == Comparison::Specimen::ribbon) menu.emplace_back("profile", curves);
  menu.emplace_back("validity", [&] { return view.validity(); });
  return chosen_from(menu, choices);
}

}  // namespace viscoheat::plot
