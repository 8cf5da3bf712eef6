// The Boltzmann equation beside the simpler laws, for gratings, ribbons, films, wires and bars.
#include <fmt/format.h>

#include "comparison/results.hpp"
#include "core/lists.hpp"
#include "plot/figures.hpp"
#include "plot/measured_points.hpp"
#include "text/quantity.hpp"

namespace viscoheat::plot {
namespace {

struct ComparisonView {
  const Comparison& comparison;
  const netcdf::Reader& file;
  const Choices& choices;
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

  /// A curve for each law, of `value(law, n)` over xs[n], and the exact one's `error(n)` as a band.
  Panel of_each_law(Panel panel, const std::vector<double>& xs,
                    const std::function<double(HeatLaw, std::size_t)>& value,
                    const std::function<double(std::size_t)>& error = nullptr) const {
    panel.by_law = true;
    for (const LawName& name : all_laws)
      if (const LawLook look = look_of(name.law, file); choices.shows(name.law))
        panel.add_curve(look.label, look.style, look.colour, xs, [&](std::size_t n) { return value(name.law, n); });
    if (error && choices.shows(HeatLaw::boltzmann))
      panel.add_band(
          0, xs, [&](std::size_t n) { return value(HeatLaw::boltzmann, n); }, error);
    return panel;
  }

  /// The signals until they have died, or the shape of the flux across a ribbon.
  Panel curves(std::size_t at) const {
    const Comparison::Point& point = comparison.at(row, at);
    const std::string title = with_prefix(comparison.sizes[at], "m") + ", " + temperature_name();
    const auto value = [&](HeatLaw law, std::size_t n) { return point.by(law).curve[n]; };
    if (!grating())
      return of_each_law({title, {"distance from the middle, over the width"}, {"heat flux over its mean"}},
                         comparison.abscissae,
                         [&](HeatLaw law, std::size_t n) { return value(law, n) / point.by(law).value; });
    std::size_t end = comparison.abscissae.size();
    while (end > 2 && std::abs(value(HeatLaw::boltzmann, end - 2)) < 0.01 &&
           !(std::abs(value(HeatLaw::fourier, end - 2)) > 0.01))
      --end;
    std::vector<double> times = in_unit(comparison.abscissae, 1e-9);
    times.resize(end);
    return of_each_law({title, {"time (ns)"}, {"amplitude of the grating"}}, times, value,
                       [&](std::size_t) { return point.estimated_error; });
  }

  /// In a cold crystal the simpler laws are too high by many decades, which would squeeze the rest.
  static Panel scaled_to_exact(Panel panel) {
    Span exact = {INFINITY, 0}, all = exact;
    for (const Series& series : panel.series)
      for (const std::vector<double>& point : series.rows)
        for (Span* span : {&all, !panel.by_law || series.colour == 0 ? &exact : &all})
          *span = {std::fmin(span->first, point[1]), std::fmax(span->second, point.back())};
    if (all.second > 5 * exact.second && exact.second > 0) panel.y.range = {exact.first / 1.2, 5 * exact.second};
    return panel;
  }

  /// Each law's conductivity at some points, over a `divisor` for each.
  Panel divided(Panel panel, const std::vector<double>& xs,
                const std::function<const Comparison::Point&(std::size_t)>& point,
                const std::function<double(std::size_t)>& divisor) const {
    const auto value = [&](HeatLaw law, std::size_t n) { return point(n).by(law).value / divisor(n); };
    return of_each_law(std::move(panel), xs, value,
                       [&](std::size_t n) { return point(n).estimated_error * value(HeatLaw::boltzmann, n); });
  }

  /// It is flat where phonons fly from wall to wall, and rises where they flow as a fluid. Between lies Knudsen's
  /// minimum.
  Panels conductance() const {
    return {scaled_to_exact(divided(
        {temperature_name(), size_axis(), {"conductivity over size (MW/(m² K))", true}}, sizes(),
        [&](std::size_t n) -> const Comparison::Point& { return comparison.at(row, n); },
        [&](std::size_t n) { return 1e6 * comparison.sizes[n]; }))};
  }

  /// It rises with the temperature only where collisions keep the phonons from the walls.
  Panels over_ballistic() const {
    return {scaled_to_exact(divided(
        {with_prefix(comparison.sizes[column], "m"),
         temperature_label,
         {"conductivity over ballistic conductance (µm)", true}},
        comparison.temperatures, [&](std::size_t n) -> const Comparison::Point& { return comparison.at(n, column); },
        [&](std::size_t n) { return 1e-6 * comparison.ballistic_conductances[n]; }))};
  }

  /// At one temperature or size there is a curve for each law. At several, there is one of the exact result for each.
  Panel conductivity_against(Against against, const std::vector<std::size_t>& others) const {
    const bool by_size = against == Against::size;
    const std::vector<double> xs = by_size ? sizes() : comparison.temperatures;
    const auto name = [&](std::size_t other) {
      return by_size ? fmt::format("{:g} K", comparison.temperatures[other])
                     : with_prefix(comparison.sizes[other], "m");
    };
    const auto point = [&](std::size_t n, std::size_t other) -> const Comparison::Point& {
      return by_size ? comparison.at(other, n) : comparison.at(n, other);
    };
    Panel panel{others.size() == 1 ? name(others[0]) : "",
                by_size ? size_axis() : temperature_label,
                {"effective conductivity (W/(m K))", true}};
    panel.conductivities = Conductivities{against};
    for (const std::size_t other : others)
      panel.conductivities->curves.push_back((by_size ? comparison.temperatures : comparison.sizes)[other]);
    if (others.size() == 1)
      return divided(
          panel, xs, [&](std::size_t n) -> const Comparison::Point& { return point(n, others[0]); },
          [](std::size_t) { return 1; });
    const LawLook look = look_of(HeatLaw::boltzmann, file);
    for (int colour = 0; const std::size_t other : others) {
      const auto value = [&](std::size_t n) { return point(n, other).by(HeatLaw::boltzmann).value; };
      panel.add_curve(look.label + ", " + name(other), look.style, colour, xs, value);
      panel.add_band(colour++, xs, value, [&](std::size_t n) { return point(n, other).estimated_error * value(n); });
    }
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
  Panel conductivity_beside() const {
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
    return scaled_to_exact(conductivity_against(against, others));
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
    const auto add = [&](const std::string& title, const char* label,
                         const std::function<double(const Comparison::Point&)>& depth) {
      panels.emplace_back(map_of(title, {label, false, Span(0, deepest)}, depth))
          .add_contours({0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6});
    };
    constexpr const char* dip = "depth of the first dip";
    const bool told_apart = choices.shows(HeatLaw::boltzmann) && !std::isnan(comparison.points.front().single_mode_dip);
    if (told_apart) add("second sound", "dip less that by single modes", &Comparison::Point::second_sound);
    for (const LawName& name : all_laws) {
      // Fourier's law never swings, and without faces kinetic walls change nothing.
      const bool plain = name.law == HeatLaw::fourier ||
                         (name.law == HeatLaw::kinetic && !comparison.thickness && choices.laws.empty());
      if (choices.shows(name.law) && !plain)
        add(look_of(name.law, file).label, dip,
            [&](const Comparison::Point& point) { return point.by(name.law).value; });
      if (told_apart && name.law == HeatLaw::boltzmann)
        add("single modes: free flight", dip, &Comparison::Point::single_mode_dip);
    }
    return panels;
  }

  Panels validity() const {
    const Axis colour = grating() ? Axis{"largest error of the signal (%)", false, Span(0, 50)}
                                  : Axis{"error of the conductivity (%)", false, Span(-60, 60)};
    Panels panels;
    for (const LawName& name : all_laws) {
      if (name.law == HeatLaw::boltzmann || !choices.shows(name.law)) continue;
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
      comparison, file, choices,
      choices.temperature ? nearest_index(comparison.temperatures, *choices.temperature) : best / columns,
      size ? nearest_index(comparison.sizes, *size) : best % columns};
  const auto curves = [&] {
    Panels panels;
    for (const std::size_t column : size ? std::vector{view.column} : spread_indices(columns, 3))
      panels.push_back(view.curves(column));
    return panels;
  };
  Menu menu = {{"conductivity",
                [&] { return choices.measured.empty() ? view.conductivity() : Panels{view.conductivity_beside()}; }}};
  if (grating) menu = {{"signal", curves}, {"window", [&] { return view.window(); }}};
  if (comparison.specimen == Comparison::Specimen::ribbon) menu.emplace_back("profile", curves);
  if (!grating) menu.emplace_back("conductance", [&] { return view.conductance(); });
  if (!grating && !comparison.ballistic_conductances.empty())
    menu.emplace_back("ballistic", [&] { return view.over_ballistic(); });
  menu.emplace_back("validity", [&] { return view.validity(); });
  return chosen_from(menu, choices);
}

}  // namespace viscoheat::plot
