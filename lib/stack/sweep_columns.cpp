#include "stack/sweep_columns.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/measured_table.hpp"
#include "text/wide_table.hpp"

namespace viscoheat {
namespace {

enum SweepColumn { result_column, axis_column, in_column, out_column, amplitude_column };

const Measurable scanned_offset{"offset", Dimension::length, {"offset", "offsets", "separation"}};

std::vector<Measurable> sought_in(Timing::Kind kind) {
  using enum Dimension;
  const Measurable in{"signal in phase", none, {"vin", "x"}}, out{"signal out of phase", none, {"vout", "y"}};
  if (kind == Timing::Kind::frequency)
    return {{"phase", angle, {"phase", "theta", "phi", "angle"}},
            {"frequency", frequency, {"frequency", "frequencies", "freq", "f"}},
            in,
            out,
            {"amplitude", none, {"amplitude", "amp", "ampl", "magnitude", "mag", "r"}}};
  const Measurable times{
      kind == Timing::Kind::tdtr ? "delay" : "time", time, {"delay", "delays", "time", "tau", "t", "td"}};
  if (kind == Timing::Kind::tdtr) return {{"ratio", none, {"ratio"}}, times, in, out};
  return {{"signal",
           none,
           {"signal", "amplitude", "intensity", "voltage", "temperature", "reflectance", "vin", "vout", "x", "y"}},
          times};
}

/// The lock-in's two channels, in one unit.
Signal signal_in(const MeasuredColumn& in, const MeasuredColumn& out) {
  const Gauge &x = in.header.gauge, &y = out.header.gauge;
  if (in.header.text == out.header.text) fail("the column {} names both channels", excerpt(in.header.text));
  if (in.header.factor != out.header.factor || (x.base != y.base && !x.base.empty() && !y.base.empty()))
    fail("the columns {} and {} must have like units and factors", excerpt(in.header.text), excerpt(out.header.text));
  Signal signal;
  for (std::size_t n = 0; n < in.values.size(); ++n)
    signal.emplace_back(in.values[n], out.values[n] * (x.base == y.base ? y.size / x.size : 1));
  return signal;
}

/// Unlike the other readings without a unit, a ratio has a size.
void remove_ratio_unit(Record& ratio, const ColumnHeader& header) {
  if (!header.factor.empty()) fail("the column {} has a factor: give the ratio without it", excerpt(header.text));
  for (std::vector<double>* numbers : {&ratio.values, &ratio.uncertainties})
    for (double& number : *numbers) number *= header.gauge.base == "1" ? header.gauge.size : 1;
}

/// The records of all rows of the table.
std::vector<Record> records_in(const MeasuredTable& table, const std::vector<Measurable>& sought, Timing::Kind kind,
                               Reporter& reporter) {
  const std::vector<const Reading*> readings = readings_of(kind);
  const std::optional<MeasuredColumn>& result = table.columns[result_column];
  const bool channels = kind != Timing::Kind::pulse && table.columns[in_column] && table.columns[out_column];
  std::vector<Record> records;
  // A column that only its unit makes a phase may be the angle of anything.
  if (result && (!channels || result->header.names(sought[result_column]) || result->header.has_word("lag"))) {
    records.push_back({readings[0], result->values, result->uncertainties});
    if (kind == Timing::Kind::tdtr) remove_ratio_unit(records[0], result->header);
  } else if (channels) {
    records.push_back(record_of(*readings[0], signal_in(*table.columns[in_column], *table.columns[out_column])));
  } else {
    for (const std::string& objection : table.objections)
      if (!objection.empty()) fail("no column is clearly the {}: {}", sought[result_column].name, objection);
  }
  if (kind == Timing::Kind::pulse) return records;
  const SweepColumn second = kind == Timing::Kind::frequency ? amplitude_column : in_column;
  if (const std::optional<MeasuredColumn>& column = table.columns[second])
    records.push_back({readings[1], column->values, column->uncertainties});
  if (!table.objections[second].empty()) reporter.warn(table.objections[second] + ", so it is left out");
  return records;
}

CsvTable cells_of_sweep(std::string_view text, const std::string& names, const std::vector<Measurable>& sought) {
  if (names.empty())
    return measured_cells(text, sought, "that names their columns and units: name them with --columns");
  std::vector<std::string> header;
  for (const std::string_view name : split(names, ',')) header.emplace_back(name == "-" ? "" : name);
  return parse_csv(text, header);
}

/// Only a header that names an offset makes a scan, since any other length may be where the sample stands.
bool has_offsets(const CsvTable& cells) {
  return std::ranges::any_of(cells.header, [](const std::string& text) {
    const ColumnHeader header(text, {scanned_offset});
    return header.unit && header.names(scanned_offset);
  });
}

std::string column_in_words(const MeasuredColumn& column, const Measurable& measurable) {
  std::string text = fmt::format("{} as the {}", excerpt(column.header.text), measurable.name);
  if (const std::optional<ColumnUnit>& unit = column.header.unit; unit && unit->dimension == measurable.dimension)
    for (const std::string_view name : usual_units(unit->dimension))
      if (std::abs(parse_unit(name, unit->dimension) / unit->scale.size - 1) < 1e-9)
        return fmt::format("{} in {}", text, name);
  return text;
}

void note_columns(const MeasuredTable& table, const std::vector<Measurable>& sought, Reporter& reporter) {
  std::vector<std::string> taken;
  for (std::size_t n = 0; n < sought.size(); ++n)
    if (const std::optional<MeasuredColumn>& column = table.columns[n]) {
      taken.push_back(column_in_words(*column, sought[n]));
      if (!column->uncertainty_header.empty())
        taken.push_back(excerpt(column->uncertainty_header) + " as its uncertainty");
    }
  reporter.note("took " + listed(taken));
}

}  // namespace

SweepRows SweepRows::chosen(const std::vector<std::optional<std::size_t>>& rows) const {
  const auto choose = [&]<typename Value>(std::vector<Value>& column, Value gap) {
    if (column.empty()) return;
    std::vector<Value> kept;
    kept.reserve(rows.size());
    for (const std::optional<std::size_t>& row : rows) kept.push_back(row ? column[*row] : gap);
    column = std::move(kept);
  };
  constexpr double none = NAN;
  SweepRows result = *this;
  choose(result.lines, 0L);
  for (std::vector<double>* column : {&result.abscissae, &result.offsets, &result.sweep.out_of_phase})
    choose(*column, none);
  for (Record& record : result.sweep.records)
    for (std::vector<double>* column : {&record.values, &record.uncertainties}) choose(*column, none);
  return result;
}

SweepRows sweep_rows(std::string_view text, const std::string& names, const Timing& timing, Reporter& reporter) {
  std::vector<Measurable> sought = sought_in(timing.kind);
  CsvTable cells = cells_of_sweep(text, names, sought);
  const bool scan = has_offsets(cells);
  if (scan) {
    cells = with_row_for_each(cells, sought[axis_column]);
    sought.push_back(scanned_offset);
  }
  const MeasuredTable table = measured_table(cells, sought);
  const std::optional<MeasuredColumn>&axis = table.columns[axis_column], &result = table.columns[result_column];
  if (!axis && !(scan && timing.abscissae.size() == 1))
    fail("the stack's signal is against the {0}, but no column is clearly that: name it as in '{0} ({1})'{2}",
         sought[axis_column].name, timing.kind == Timing::Kind::frequency ? "Hz" : "ps",
         scan ? ", or give the stack file just one" : "");
  SweepRows rows{table.lines,
                 axis ? axis->values : std::vector(table.lines.size(), timing.abscissae.front()),
                 scan && table.columns.back() ? table.columns.back()->values : std::vector<double>(),
                 {records_in(table, sought, timing.kind, reporter)},
                 result && (result->header.has_word("lag") || result->header.has_word("delay"))};
  if (rows.sweep.records.empty())
    fail("no column is clearly the {}: name it as in '{}'", sought[result_column].name,
         std::array{"phase (deg)", "signal", "ratio', or two of them 'Vin' and 'Vout"}.at(
             static_cast<int>(timing.kind)));
  if (const Reading* first = rows.sweep.records.front().reading; first != readings_of(timing.kind).front())
    reporter.warn(fmt::format("no column is the {}, so only the shape of the {} is compared",
                              sought[result_column].name, first->name));
  if (timing.kind == Timing::Kind::tdtr && table.columns[in_column] && table.columns[out_column])
    rows.sweep.out_of_phase =
        record_of(out_of_phase_reading, signal_in(*table.columns[in_column], *table.columns[out_column])).values;
  note_columns(table, sought, reporter);
  return rows;
}

}  // namespace viscoheat
