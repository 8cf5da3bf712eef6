#include "plot/measured_points.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "text/quantity.hpp"

namespace viscoheat::plot {
namespace {

constexpr double alike = 1.03;
constexpr std::size_t most_series = 8;

Against other_than(Against against) { return against == Against::size ? Against::temperature : Against::size; }
double value_in(const Measurement& row, Against which) { return which == Against::size ? row.size : row.temperature; }
bool are_alike(double a, double b) { return a <= alike * b && b <= alike * a; }

/// The least of each run of values that are alike.
std::vector<double> distinct_values(const std::vector<Measurement>& measurements, Against which) {
  std::vector<double> values;
  for (const Measurement& row : measurements)
    if (!std::isnan(value_in(row, which))) values.push_back(value_in(row, which));
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end(), are_alike), values.end());
  return values;
}

/// Adds the rows whose other variable is from `low` to `high`, or is not given. Returns whether there are any.
bool add_series(const std::vector<Measurement>& measurements, double low, double high, int colour, Panel& panel) {
  const Against against = panel.conductivities->against;
  Series series{"measured", Style::error_bars, colour};
  Span span = {INFINITY, -INFINITY};
  for (const Measurement& row : measurements) {
    const double other = value_in(row, other_than(against)), error = std::isnan(row.uncertainty) ? 0 : row.uncertainty;
    if (other < low || other > high) continue;
    span = {std::fmin(span.first, other), std::fmax(span.second, other)};
    // A logarithmic axis cannot show a bar that reaches zero.
    series.rows.push_back({value_in(row, against) / (against == Against::size ? 1e-6 : 1), row.conductivity,
                           std::max(row.conductivity - error, row.conductivity / 30), row.conductivity + error});
  }
  if (series.rows.empty()) return false;
  const auto written = [&](double value) {
    return against == Against::size ? fmt::format("{:.4g} K", value) : with_prefix(value, "m");
  };
  if (span.first <= span.second) series.label += ", " + written(span.first);
  if (span.first < span.second && written(span.first) != written(span.second))
    series.label += " to " + written(span.second);
  if (panel.y.range)
    for (const std::vector<double>& row : series.rows)
      panel.y.range = {std::min(panel.y.range->first, row[2] / 1.2), std::max(panel.y.range->second, 1.2 * row[3])};
  panel.series.push_back(std::move(series));
  return true;
}

bool add_to_panel(const std::vector<Measurement>& measurements, Panel& panel) {
  const Against against = panel.conductivities->against;
  const std::vector<double>& curves = panel.conductivities->curves;
  if (std::isnan(value_in(measurements.front(), against))) return false;
  if (std::isnan(value_in(measurements.front(), other_than(against))))
    return add_series(measurements, 0, 0, black, panel);
  const std::vector<double> values = series_values(measurements, against);
  const auto colour_for = [&](double value) {
    const auto curve = std::find_if(curves.begin(), curves.end(), [&](double own) { return are_alike(own, value); });
    return curves.size() > 1 && curve != curves.end()    ? static_cast<int>(curve - curves.begin())
           : std::max(values.size(), curves.size()) == 1 ? black
                                                         : panel.colours();
  };
  bool added = false;
  for (const double value : values) added |= add_series(measurements, value, alike * value, colour_for(value), panel);
  if (values.empty())
    for (const double value : curves)
      added |= add_series(measurements, value / alike, alike * value, colour_for(value), panel);
  return added;
}

}  // namespace

Against running_variable(const std::vector<Measurement>& measurements) {
  const std::size_t sizes = distinct_values(measurements, Against::size).size();
  return sizes > distinct_values(measurements, Against::temperature).size() ? Against::size : Against::temperature;
}

std::vector<double> series_values(const std::vector<Measurement>& measurements, Against against) {
  const std::vector<double> values = distinct_values(measurements, other_than(against));
  return values.size() > most_series ? std::vector<double>() : values;
}

void add_measurements(const std::vector<Measurement>& measurements, Panels& panels) {
  std::optional<Against> shown;
  bool added = false;
  for (Panel& panel : panels)
    if (panel.conductivities) {
      shown = panel.conductivities->against;
      added |= add_to_panel(measurements, panel);
    }
  if (added) return;
  if (!shown)
    fail(
        "the figure shows no conductivity against temperature or size: draw coefficients, or ribbons, films, wires or "
        "bars");
  const auto name = [](Against which) { return which == Against::size ? "size" : "temperature"; };
  if (std::isnan(value_in(measurements.front(), *shown)))
    fail("the figure is against {0}, but the table has no column for the {0}", name(*shown));
  fail(
      "the table has more than {} values of the {}, and none is within 3% of the figure's: keep only the rows to be "
      "shown",
      most_series, name(other_than(*shown)));
}

}  // namespace viscoheat::plot
