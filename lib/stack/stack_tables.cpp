#include "stack/stack_tables.hpp"

#include <algorithm>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

/// Each has a value for each row, or a few that repeat.
using NamedColumns = std::vector<std::pair<std::string, std::vector<double>>>;

NamedColumns places_of(const SweepResult& sweep) {
  const netcdf::Variable& axis = axis_of(sweep.timing);
  NamedColumns columns = {{axis.name + "_" + axis.units, sweep.timing.abscissae}};
  std::vector<double> offsets;
  for (const double offset : sweep.offsets) offsets.insert(offsets.end(), sweep.timing.abscissae.size(), offset);
  if (!offsets.empty()) columns.emplace(columns.begin(), "offset_m", offsets);
  return columns;
}

/// `W/(m² K)` becomes `_W_per_m2K`.
std::string column_ending(std::string unit) {
  for (const auto& [from, to] : {std::pair{"/(", "_per_"}, {")", ""}, {" ", ""}, {"²", "2"}, {"³", "3"}})
    unit = replace_all(unit, from, to);
  return unit.empty() ? "" : "_" + unit;
}

NamedColumns results_of(const StackResult& result, const SweepResult& sweep, bool brief) {
  NamedColumns columns;
  for (StackCurve& curve : curves_of(sweep))
    columns.emplace_back(curve.name + curve.column_unit, std::move(curve.values));
  if (brief) columns.resize(1 + 2 * readings_of(sweep.timing.kind).size());
  if (sweep.apparent && !brief)
    columns.insert(columns.end(), {{"apparent_conductivity_W_per_mK", {sweep.apparent->conductivity}},
                                   {"apparent_conductivity_fourier_W_per_mK", {sweep.apparent->bulk}}});
  for (std::size_t n = 0; n < sweep.sensitivities.size(); ++n)
    columns.emplace_back("sensitivity_" + result.sensitivity_keys[n], sweep.sensitivities[n]);
  for (long n = 0; result.fit && !brief && n < std::ssize(result.fit->keys); ++n) {
    const std::string name = "fitted_" + result.fit->keys[n], ending = column_ending(result.fit->units[n]);
    columns.insert(columns.end(), {{name + ending, {result.fit->values[n]}},
                                   {fmt::format("{}_uncertainty{}", name, ending), {result.fit->uncertainty(n)}}});
  }
  return columns;
}

/// Sweeps of different kinds leave each other's columns empty.
Table table_of_sweeps(const StackResult& result, bool brief) {
  Table table;
  std::vector<NamedColumns> all(result.sweeps.size());
  const auto add = [&](std::size_t n, const NamedColumns& columns) {
    for (const auto& column : columns)
      if (std::ranges::count(table.header, all[n].emplace_back(column).first) == 0)
        table.header.push_back(column.first);
  };
  for (std::size_t n = 0; n < all.size(); ++n) {
    if (all.size() > 1) add(n, {{"measurement", {static_cast<double>(n + 1)}}});
    add(n, places_of(result.sweeps[n]));
  }
  for (std::size_t n = 0; n < all.size(); ++n) add(n, results_of(result, result.sweeps[n], brief));
  for (std::size_t n = 0; n < all.size(); ++n) {
    const std::size_t first = table.rows.size(), count = result.sweeps[n].exact.size();
    table.rows.resize(first + count, std::vector<Table::Cell>(table.header.size(), std::nan("")));
    for (const auto& [header, values] : all[n]) {
      const std::size_t column = std::ranges::find(table.header, header) - table.header.begin();
      for (std::size_t row = 0; row < count; ++row) table.rows[first + row][column] = values[row % values.size()];
    }
  }
  return table;
}

void tell_of_fit(const Fit& fit, std::vector<std::string>& lines) {
  const long count = std::ssize(fit.keys);
  for (long n = 0; n < count; ++n) {
    lines.emplace_back(
        trim(fmt::format("{} = {:.5g} ± {:.2g} {}", fit.keys[n], fit.values[n], fit.uncertainty(n), fit.units[n])));
    if (fit.sources.size() == 1) continue;
    for (const Fit::Source& source : fit.sources)
      lines.push_back(fmt::format("  ± {:.2g} from {}", source.deviations[n], source.name));
  }
  for (long i = 0; i < count; ++i)
    for (long j = i + 1; j < count; ++j)
      lines.push_back(
          fmt::format("the correlation of {} and {} is {:.3f}", fit.keys[i], fit.keys[j], fit.correlation(i, j)));
}

std::string apparent_in_words(const Apparent& apparent, const Reading& reading) {
  if (std::isnan(apparent.conductivity)) return "no conductivity makes Fourier's law fit this signal";
  return fmt::format(
      "the apparent conductivity{} is {:.4g} W/(m K), where the crystal has {:.4g}; that fit leaves a residual of {}",
      apparent.part == "both"     ? ""
      : apparent.part == "across" ? " across"
                                  : " in the plane",
      apparent.conductivity, apparent.bulk, in_own_unit(reading, apparent.residual));
}

}  // namespace

Table stack_table(const StackResult& result) { return table_of_sweeps(result, false); }

std::string stack_summary(const StackResult& result) { return to_aligned_text(table_of_sweeps(result, true)); }

std::vector<std::string> stack_findings(const StackResult& result) {
  std::vector<std::string> lines;
  if (result.fit) tell_of_fit(*result.fit, lines);
  for (std::size_t n = 0; const SweepResult& sweep : result.sweeps) {
    const std::string which = result.sweeps.size() > 1 ? fmt::format("measurement {}: ", ++n) : "";
    if (!sweep.measured.empty()) {
      const Record& record = sweep.measured.front();
      lines.push_back(fmt::format("{}the residual of the measured {} is {}, as the root mean square of {} values",
                                  which, record.reading->name,
                                  in_own_unit(*record.reading, record.residual(sweep.exact)), record.count()));
    }
    if (sweep.apparent)
      lines.push_back(which + apparent_in_words(*sweep.apparent, *readings_of(sweep.timing.kind).front()));
  }
  return lines;
}

}  // namespace viscoheat
