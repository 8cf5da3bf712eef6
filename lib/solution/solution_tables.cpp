#include "solution/solution_tables.hpp"

#include <fmt/format.h>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

using Place = Output::Place;

/// Such as `heat_flux_x_W_per_m2`.
std::string column_name(const Output& output, int component) {
  const bool prefixed = output.place == Place::probe || output.place == Place::cut;
  std::string name = output.name.substr(prefixed ? output.name.find('_') + 1 : 0);
  if (output.vector) name += {'_', "xyz"[component]};
  for (const std::string_view unit : split(output.units, ' '))
    name +=
        (unit.find('-') == std::string_view::npos ? "_" : "_per_") + replace_all(replace_all(unit, "-1", ""), "-", "");
  return name;
}

/// A row for each item, with the columns that say which it is.
Table item_labels(const Solution& solution, Place place) {
  if (place == Place::whole) return {{}, {{}}};
  Table table;
  if (place == Place::boundary) {
    table.header = {"boundary"};
    for (const std::string& name : solution.boundaries) table.rows.push_back({name});
    return table;
  }
  const Eigen::MatrixXd& points = place == Place::probe ? solution.probes : solution.cut_points;
  const std::vector<double> distances = solution.cut_distances();
  if (place == Place::cut) table.header = {"cut", "distance_m"};
  for (int axis = 0; axis < solution.dimension; ++axis) table.header.push_back({"xyz"[axis], '_', 'm'});
  for (long point = 0; point < points.cols(); ++point) {
    auto& row = table.rows.emplace_back();
    if (place == Place::cut) row = {solution.cut_of_point[point] + 1.0, distances[point]};
    row.insert(row.end(), points.col(point).begin(), points.col(point).end());
  }
  return table;
}

Solution with_outputs(const Solution& solution, const std::vector<std::string_view>& names) {
  Solution narrow = solution;
  std::erase_if(narrow.outputs,
                [&](const Output& output) { return std::count(names.begin(), names.end(), output.name) == 0; });
  return narrow;
}

}  // namespace

Table table_at(const Solution& solution, Place place) {
  const Table labels = item_labels(solution, place);
  const bool steady = solution.kind == Solution::Kind::steady;
  Table table{labels.header, {}};
  if (!steady)
    table.header.insert(table.header.begin(), solution.kind == Solution::Kind::transient ? "time_s" : "frequency_Hz");
  for (const double step : solution.steps)
    for (const auto& label : labels.rows) {
      auto& row = table.rows.emplace_back(steady ? 0 : 1, step);
      row.insert(row.end(), label.begin(), label.end());
    }
  const auto items = static_cast<long>(labels.rows.size());
  for (const Output& output : solution.outputs) {
    const int components = output.vector ? solution.dimension : 1;
    for (int component = 0; component < components && output.place == place; ++component) {
      table.header.push_back(column_name(output, component));
      for (long row = 0; row < static_cast<long>(table.rows.size()); ++row)
        table.rows[row].emplace_back(output.values(row % items * components + component, row / items));
    }
  }
  return table;
}

Table main_table(const Solution& solution) {
  if (solution.cut_points.size() > 0) return table_at(solution, Place::cut);
  return table_at(solution, solution.probes.size() > 0    ? Place::probe
                            : solution.boundaries.empty() ? Place::whole
                                                          : Place::boundary);
}

std::string solution_summary(const Solution& solution) {
  const Solution narrow = with_outputs(
      solution, {"heat_current", "heat_current_fourier", "heat_current_amplitude", "heat_current_phase",
                 "probe_temperature", "probe_temperature_fourier", "probe_drift_velocity",
                 "probe_temperature_amplitude", "probe_temperature_phase", "probe_temperature_fourier_amplitude"});
  const bool steady = solution.kind == Solution::Kind::steady, probed = solution.probes.size() > 0;
  std::string text;
  if (!solution.boundaries.empty() && (steady || !probed))
    text += to_aligned_text(table_at(narrow, Place::boundary)) + "\n";
  if (probed) text += to_aligned_text(table_at(narrow, Place::probe)) + "\n";
  return text + fmt::format("{} distance from Fourier's law: {:.4g} K; estimated error {:.1e}\n",
                            steady ? "L²" : "Largest L²", solution["l2_distance"].values.maxCoeff(),
                            solution.estimated_error);
}

}  // namespace viscoheat
