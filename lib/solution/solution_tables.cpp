#include "solution/solution_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

using Place = Output::Place;

/// Such as `heat_flux_x_W_per_m2`.
std::string column_name(const Output& output, char axis) {
  const bool prefixed = output.place == Place::probe || output.place == Place::cut || output.place == Place::average;
  std::string name = output.name.substr(prefixed ? output.name.find('_') + 1 : 0);
  if (output.vector) name += {'_', axis};
  for (const std::string_view unit : split(output.units, ' '))
    name +=
        (unit.find('-') == std::string_view::npos ? "_" : "_per_") + replace_all(replace_all(unit, "-1", ""), "-", "");
  return name;
}

/// A row for each item, with the columns that say which it is.
Table item_labels(const Solution& solution, Place place) {
  if (place == Place::whole) return {{}, {{}}};
  Table table;
  if (place == Place::boundary || place == Place::average) {
    table.header = {place == Place::boundary ? "boundary" : "average"};
    for (const std::string& name : place == Place::boundary ? solution.boundaries : solution.averages)
      table.rows.push_back({name});
    return table;
  }
  const Eigen::MatrixXd& points = place == Place::probe ? solution.probes : solution.cut_points;
  const std::vector<double> distances = solution.cut_distances();
  if (place == Place::cut) table.header = {"cut", "distance_m"};
  for (int axis = 0; axis < solution.dimension; ++axis) table.header.push_back({solution.axis_name(axis), '_', 'm'});
  for (long point = 0; point < points.cols(); ++point) {
    auto& row = table.rows.emplace_back();
    if (place == Place::cut) row = {solution.cut_of_point[point] + 1.0, distances[point]};
    row.insert(row.end(), points.col(point).begin(), points.col(point).end());
  }
  return table;
}

/// Currents and temperatures by each law that was solved, and a steady drift.
Solution with_main_outputs(const Solution& solution) {
  Solution narrow = solution;
  std::erase_if(narrow.outputs, [&](const Output& output) {
    return output.name != "probe_drift_velocity" && !output.name.starts_with("heat_current") &&
           !output.name.starts_with("probe_temperature") && !output.name.starts_with("average_temperature");
  });
  return narrow;
}

/// The effective conductivity of a periodic cell by each law, as one row; no columns for any other device.
Table cell_table(Solution solution) {
  std::erase_if(solution.outputs,
                [](const Output& output) { return !output.name.starts_with("effective_conductivity"); });
  Table table = table_at(solution, Place::whole);
  for (std::string& name : table.header) name = replace_all(name, "_per_m_per_K", "_per_mK");
  return table;
}

/// The highest temperature and the thermal resistance by each law, likewise.
Table hot_spot_table(Solution solution) {
  std::erase_if(solution.outputs, [](const Output& output) {
    return !output.name.starts_with("highest_temperature") && !output.name.starts_with("thermal_resistance");
  });
  return solution.outputs.empty() ? Table{{}, {{}}} : table_at(solution, Place::whole);
}

Table table_of_samples(const Solution& solution) {
  if (solution.cut_points.size() > 0) return table_at(solution, Place::cut);
  if (!solution.averages.empty()) return table_at(solution, Place::average);
  if (solution.probes.size() > 0) return table_at(solution, Place::probe);
  if (solution.boundaries.empty()) return table_at(solution, Place::whole);
  Table table = table_at(solution, Place::boundary);
  if (solution.kind != Solution::Kind::steady) return table;
  const Table cell = cell_table(solution);
  // The columns of kinetic walls are the newest, and a new column goes last.
  const auto is_older = [](const std::string& name) { return name.find("_kinetic") == std::string::npos; };
  const long older = std::count_if(table.header.begin(), table.header.end(), is_older);
  table.header.insert(table.header.begin() + older, cell.header.begin(), cell.header.end());
  for (auto& row : table.rows) row.insert(row.begin() + older, cell.rows.front().begin(), cell.rows.front().end());
  return table;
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
      table.header.push_back(column_name(output, solution.axis_name(component)));
      for (long row = 0; row < static_cast<long>(table.rows.size()); ++row)
        table.rows[row].emplace_back(output.values(row % items * components + component, row / items));
    }
  }
  return table;
}

Table main_table(const Solution& solution) {
  Table table = table_of_samples(solution);
  const Table hot_spot = hot_spot_table(solution);
  table.header.insert(table.header.end(), hot_spot.header.begin(), hot_spot.header.end());
  for (auto& row : table.rows) row.insert(row.end(), hot_spot.rows.front().begin(), hot_spot.rows.front().end());
  return table;
}

std::string solution_summary(const Solution& solution) {
  const Solution narrow = with_main_outputs(solution);
  const bool steady = solution.kind == Solution::Kind::steady, probed = solution.probes.size() > 0;
  std::string text;
  if (!solution.boundaries.empty() && (steady || (!probed && solution.averages.empty())))
    text += to_aligned_text(table_at(narrow, Place::boundary)) + "\n";
  if (probed) text += to_aligned_text(table_at(narrow, Place::probe)) + "\n";
  if (!solution.averages.empty()) text += to_aligned_text(table_at(narrow, Place::average)) + "\n";
  for (const Table& own : {cell_table(solution), hot_spot_table(solution)})
    if (steady && !own.header.empty()) text += to_aligned_text(own) + "\n";
  if (const Output* distance = solution.find("l2_distance"))
    text += fmt::format("{} distance from Fourier's law: {:.4g} K; ", steady ? "L²" : "Largest L²",
                        distance->values.maxCoeff());
  return text + fmt::format("estimated error {:.1e}\n", solution.estimated_error);
}

}  // namespace viscoheat
