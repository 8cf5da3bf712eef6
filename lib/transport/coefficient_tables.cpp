#include "transport/coefficient_tables.hpp"

#include <algorithm>
#include <cmath>

#include "relaxon/relaxons.hpp"
#include "text/rounding.hpp"
#include "transport/material_table.hpp"

namespace viscoheat {
namespace {

constexpr std::string_view effective = "effective_";

/// The error of each cell of `values`; NaN where there is none.
Table errors_of(const Table& values, const Coefficients& coefficients, std::optional<double> size) {
  Table errors{values.header, {values.rows.size(), std::vector<Table::Cell>(values.header.size(), not_given)}};
  if (coefficients.errors.empty()) return errors;
  const std::vector<Material> sized = size ? with_size_effects(coefficients, *size).errors : coefficients.errors;
  for (std::size_t column = 0; column < values.header.size(); ++column) {
    std::string_view name = values.header[column];
    const std::vector<Material>& source = name.starts_with(effective) ? sized : coefficients.errors;
    if (name.starts_with(effective)) name.remove_prefix(effective.size());
    const std::vector<double> cells = material_column(source, name);
    for (std::size_t row = 0; row < cells.size(); ++row) errors.rows[row][column] = cells[row];
  }
  return errors;
}

Table with_error_columns(const Coefficients& coefficients, std::optional<double> size) {
  Table table = material_table(coefficients.materials, size);
  const Table errors = errors_of(table, coefficients, size);
  for (std::size_t column = 0; column < errors.header.size(); ++column) {
    const auto given = [&](const auto& row) { return !std::isnan(std::get<double>(row[column])); };
    if (std::none_of(errors.rows.begin(), errors.rows.end(), given)) continue;
    table.header.push_back(coefficients.error_name() + "_" + errors.header[column]);
    for (std::size_t row = 0; row < table.rows.size(); ++row) table.rows[row].push_back(errors.rows[row][column]);
  }
  return table;
}

Table with_honest_digits(const Coefficients& coefficients, std::optional<double> size) {
  Table table = material_summary(coefficients.materials, size);
  if (coefficients.from_one_mesh()) return rounded(table, one_mesh_digits, 1);
  const Table errors = errors_of(table, coefficients, size);
  for (std::size_t row = 0; row < table.rows.size() && !coefficients.errors.empty(); ++row)
    for (std::size_t column = 1; column < table.header.size(); ++column) {
      const double value = std::get<double>(table.rows[row][column]),
                   error = std::get<double>(errors.rows[row][column]);
      table.rows[row][column] = std::isnan(value) ? "no limit" : with_uncertainty(value, error);
    }
  return table;
}

/// The rows of `table_for(size)` for all sizes, which run fastest.
template <typename TableFor>
Table over_sizes(const Coefficients& coefficients, const std::vector<double>& sizes, const TableFor& table_for) {
  if (sizes.size() < 2) return table_for(coefficients, sizes.empty() ? std::nullopt : std::optional(sizes.front()));
  Table all{{}, {coefficients.materials.size() * sizes.size(), std::vector<Table::Cell>()}};
  for (std::size_t n = 0; n < sizes.size(); ++n) {
    const Table table = table_for(coefficients, sizes[n]);
    all.header = table.header;
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      auto& cells = all.rows[row * sizes.size() + n] = table.rows[row];
      cells.emplace(cells.begin() + 1, sizes[n]);
    }
  }
  all.header.emplace(all.header.begin() + 1, "size_m");
  return all;
}

}  // namespace

Table coefficient_table(const Coefficients& coefficients, const std::vector<double>& sizes) {
  return over_sizes(coefficients, sizes, with_error_columns);
}

std::string coefficient_summary(const Coefficients& coefficients, const std::vector<double>& sizes) {
  std::string text = to_aligned_text(over_sizes(coefficients, sizes, with_honest_digits));
  if (coefficients.from_one_mesh()) text += one_mesh_caveat;
  if (!coefficients.limit_of.empty()) text += "These are the limits from the meshes " + coefficients.limit_of + ".\n";
  return text;
}

}  // namespace viscoheat
