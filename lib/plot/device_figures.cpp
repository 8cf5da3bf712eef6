// Curves of a device: along lines, in time and over frequency. Each law has its own style of line.
#include <fmt/format.h>

#include <numeric>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "netcdf/values.hpp"
#include "plot/device_view.hpp"

namespace viscoheat::plot {
namespace {

constexpr std::size_t max_curves = 8;

/// Some of the points of the nodes or the cuts, in their order along a line.
struct Line {
  std::string name;
  std::vector<long> points = {};
  std::vector<double> places = {};
};

std::string place_name(const DeviceView& view, const Eigen::VectorXd& position) {
  const std::string numbers = listed(position / view.length.size, ", ", "{:.3g}");
  return position.size() == 1 ? numbers : fmt::format("({})", numbers);
}

std::vector<Line> cut_lines(const DeviceView& view) {
  const Solution& solution = view.solution;
  const std::vector<double> distances = solution.cut_distances();
  std::vector<Line> lines;
  for (long point = 0; point < solution.cut_points.cols(); ++point) {
    if (distances[point] == 0) lines.emplace_back();
    lines.back().points.push_back(point);
    lines.back().places.push_back(distances[point] / view.length.size);
  }
  for (Line& line : lines)
    line.name = place_name(view, solution.cut_points.col(line.points.front())) + "–" +
                place_name(view, solution.cut_points.col(line.points.back())) + " " + view.length.name;
  return lines;
}

Line whole_interval(const DeviceView& view) {
  const auto x = view.solution.nodes.row(0);
  Line line{"", std::vector<long>(x.size())};
  std::iota(line.points.begin(), line.points.end(), 0);
  if (const std::vector<double>& window = view.choices.window; !window.empty())
    std::erase_if(line.points, [&](long node) {
      const double place = x[node] / view.solution.unit, margin = 1e-9 * (window[1] - window[0]);
      return place < window[0] - margin || place > window[1] + margin;
    });
  if (line.points.size() < 2) fail("the window holds fewer than two of the device's nodes");
  std::sort(line.points.begin(), line.points.end(), [&](long a, long b) { return x[a] < x[b]; });
  line.places = netcdf::gathered(line.points, [&](long node) { return x[node] / view.length.size; });
  return line;
}

/// Where colours tell lines or probes apart, the legend names each law by its style alone.
void explain_styles(const DeviceView& view, std::size_t laws, Panel& panel) {
  for (std::size_t n = 0; n < laws && laws > 1; ++n)
    panel.series.push_back({view.laws[n].label, view.laws[n].style, neutral});
}

/// A curve of the x component for each line and each law's values.
Panel along_lines(const DeviceView& view, const std::vector<Line>& lines, const std::string& label,
                  const std::vector<Eigen::MatrixXd>& by_law) {
  const bool alone = lines.size() == 1;
  Panel panel{view.titled(alone && !lines[0].name.empty() ? "along " + lines[0].name : ""),
              {fmt::format("{} ({})", view.solution.dimension == 1 ? "x" : "distance along the cut", view.length.name)},
              {label}};
  panel.by_law = alone;
  for (std::size_t n = 0; n < std::min(lines.size(), max_curves); ++n)
    for (std::size_t law = 0; law < by_law.size(); ++law)
      panel.add_curve(alone      ? (by_law.size() > 1 ? view.laws[law].label : "")
                      : law == 0 ? lines[n].name
                                 : "",
                      view.laws[law].style, static_cast<int>(alone ? law : n), lines[n].places,
                      [&](std::size_t at) { return by_law[law](0, lines[n].points[at]); });
  if (!alone) explain_styles(view, by_law.size(), panel);
  return panel;
}

/// Of the first laws, as far as they have this field.
std::vector<Eigen::MatrixXd> by_each_law(const DeviceView& view, const std::string& name, double unit = 1) {
  std::vector<Eigen::MatrixXd> fields;
  while (fields.size() < view.laws.size() && view.has(name + view.laws[fields.size()].suffix))
    fields.emplace_back(view.field(name + view.laws[fields.size()].suffix) / unit);
  return fields;
}

Panel flux_along(const DeviceView& view, const std::vector<Line>& lines, const std::string& prefix) {
  const Eigen::MatrixXd flux = view.field(prefix + "heat_flux");
  double largest = 0;
  for (long n = 0; n < flux.cols(); ++n) largest = std::fmax(largest, std::abs(flux(0, n)));
  const ScaledUnit unit(largest, "W/m²");
  return along_lines(view, lines, fmt::format("heat flux along {} ({})", view.solution.axis_name(0), unit.name),
                     by_each_law(view, prefix + "heat_flux", unit.size));
}

Panels profiles(const DeviceView& view, const std::vector<Line>& lines, const std::string& prefix) {
  return {along_lines(view, lines, view.temperature_label(), by_each_law(view, prefix + "temperature")),
          flux_along(view, lines, prefix),
          along_lines(view, lines, fmt::format("drift velocity along {} (m/s)", view.solution.axis_name(0)),
                      by_each_law(view, prefix + "drift_velocity"))};
}

/// Whether half of the times would crowd into the first twentieth of an even axis.
bool is_logarithmic(const std::vector<double>& times) {
  return times.size() > 2 && times[times.size() / 2] < times.back() / 20;
}

/// An output of the probes or the boundaries over time or frequency.
Panel over_steps(const DeviceView& view, const std::string& name, const std::string& suffix, const Axis& axis,
                 double unit = 1) {
  const Solution& solution = view.solution;
  const ScaledUnit step(solution.steps.back(), view.periodic() ? "Hz" : "s");
  Panel panel{"",
              {fmt::format("{} ({})", view.periodic() ? "frequency" : "time", step.name),
               view.periodic() || is_logarithmic(solution.steps)},
              axis};
  const Output* viscous = solution.find(name + suffix);
  const long count = viscous == nullptr ? 0 : std::min<long>(viscous->values.rows(), max_curves);
  panel.by_law = count == 1;
  for (long item = 0; item < count; ++item) {
    const std::string label =
        viscous->place == Output::Place::probe
            ? "at " + place_name(view, solution.probes.col(item)) + " " + view.length.name
            : (viscous->place == Output::Place::average ? solution.averages : solution.boundaries).at(item);
    if (count == 1) panel.title = label;
    for (std::size_t law = 0; law < view.laws.size(); ++law) {
      const Eigen::MatrixXd& values = solution[fmt::format("{}{}{}", name, view.laws[law].suffix, suffix)].values;
      panel.add_curve(count == 1 ? view.laws[law].label
                      : law == 0 ? label
                                 : "",
                      view.laws[law].style, static_cast<int>(count == 1 ? law : item),
                      in_unit(solution.steps, step.size), [&](std::size_t n) { return values(item, n) / unit; });
    }
  }
  if (count > 1) explain_styles(view, view.laws.size(), panel);
  return panel;
}

/// Of the averages or the probes if there are any, else of the currents.
Panels history(const DeviceView& view) {
  const bool averaged = !view.solution.averages.empty(), probed = averaged || view.solution.probes.size() > 0;
  const std::string name = averaged ? "average_temperature" : probed ? "probe_temperature" : "heat_current";
  const std::string label =
      probed ? view.temperature_label()
             : fmt::format("heat current ({})", std::array{"W/m²", "W/m", "W"}.at(
                                                    view.solution.axisymmetric ? 2 : view.solution.dimension - 1));
  if (!view.periodic()) return {over_steps(view, name, "", {label})};
  Panel phase = over_steps(view, name, "_phase", {"phase (degrees)"}, pi / 180);
  for (Series& curve : phase.series)
    for (std::size_t n = 1; n < curve.rows.size(); ++n)
      curve.rows[n][1] -= 360 * std::round((curve.rows[n][1] - curve.rows[n - 1][1]) / 360);
  return {over_steps(view, name, "_amplitude", {label, true}), phase};
}

}  // namespace

Panels device_panels(const netcdf::Reader& file, const Choices& choices) {
  const Solution solution = read_solution(file);
  const DeviceView view(solution, file, choices);
  const std::vector<Line> cuts = cut_lines(view);
  const auto with_cuts = [&](Panels panels, const auto& curves) {
    if (!cuts.empty()) panels.push_back(curves());
    return panels;
  };
  const auto difference = [&] {
    return along_lines(view, cuts, view.laws.back().label + " less " + view.laws[0].label + " (K)",
                       {view.field("cut_temperature" + view.laws.back().suffix) -
                        view.field("cut_temperature" + view.laws[0].suffix)});
  };
  Menu menu = {{"fields", [&] {
                  return solution.dimension == 1 ? profiles(view, {whole_interval(view)}, "") : temperature_maps(view);
                }}};
  if (solution.dimension > 1)
    menu.insert(menu.end(),
                {{"flux", [&] { return with_cuts(flux_maps(view), [&] { return flux_along(view, cuts, "cut_"); }); }},
                 {"difference", [&] { return with_cuts(difference_map(view), difference); }},
                 {"drift", [&] { return drift_maps(view); }}});
  if (!cuts.empty()) menu.emplace_back("cuts", [&] { return profiles(view, cuts, "cut_"); });
  if (solution.kind != Solution::Kind::steady &&
      (solution.probes.size() > 0 || !solution.boundaries.empty() || !solution.averages.empty()))
    menu.emplace(choices.time || choices.frequency || !choices.window.empty() ? menu.end() : menu.begin(),
                 view.periodic() ? "response" : "traces", [&] { return history(view); });
  return chosen_from(menu, choices);
}

}  // namespace viscoheat::plot
