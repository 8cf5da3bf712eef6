#include "stack/measured_sweep.hpp"

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/measured_table.hpp"

namespace viscoheat {
namespace {

/// Nearer to a pulse, no instrument resolves the delay, and the metal's electrons are still hot.
constexpr double least_measured_delay = 1e-12;

enum SweepColumn { result_column, axis_column, in_column, out_column, amplitude_column };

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

/// Those that can be used, by ascending abscissa.
std::vector<std::size_t> usable_rows(const MeasuredTable& table, const Record& fitted, const Timing& timing,
                                     Reporter& reporter) {
  const std::vector<double>& abscissae = table.columns[axis_column]->values;
  std::vector<std::size_t> rows;
  long gaps = 0, early = 0;
  for (std::size_t n = 0; n < abscissae.size(); ++n) {
    const double value = abscissae[n];
    if (timing.kind == Timing::Kind::frequency && value <= 0)
      fail("line {}: a frequency must be above zero", table.lines[n]);
    if (std::isnan(value) || !std::isfinite(fitted.values[n]))
      ++gaps;
    else if (value < timing.earliest || (timing.kind == Timing::Kind::pulse && value <= 0) ||
             (timing.kind == Timing::Kind::tdtr && std::abs(value) < least_measured_delay))
      ++early;
    else
      rows.push_back(n);
  }
  if (gaps > 0) reporter.warn(fmt::format("{} of the measured rows lack a value, and are left out", gaps));
  if (early > 0) reporter.note(fmt::format("{} of the measured rows are too early, and are left out", early));
  if (rows.empty() || rows.size() > max_list_length)
    fail("a sweep has from 1 to {} rows that can be used, and this has {}", max_list_length, rows.size());
  std::stable_sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) { return abscissae[a] < abscissae[b]; });
  return rows;
}

/// Whether the phases have the sign of lags. Where the probe is on the pump, the temperature lags by up to 90°, which
/// decides it whatever the header says. Elsewhere it lags without bound, and a column of lags may have either sign.
bool are_lags(const std::vector<double>& phases, bool centred, bool headed_lag) {
  Complex mean = 0;
  double unwrapped = 0;
  for (const double phase : phases) {
    mean += std::polar(1.0, phase);
    unwrapped += std::remainder(phase - unwrapped, 2 * pi);
  }
  return centred ? mean.real() > 0 && mean.imag() > 0 : headed_lag && unwrapped > 0;
}

/// All rows decide together, since noise may turn the sign of a few.
void mend_sign(Record& record, const Stack& stack, bool headed_lag, Reporter& reporter) {
  const bool centred = !(stack.pump.ring > 0 || stack.probe.offset > 0);
  long negative_majority = 0;
  for (std::size_t n = 0; n < record.values.size(); ++n)
    if (stack.timing.abscissae[n] > 0) negative_majority += record.values[n] < 0 ? 1 : -1;
  if (record.reading == &phase_reading && are_lags(record.values, centred, headed_lag))
    reporter.warn("the measured phases are mostly above zero, so they are taken to be lags, and their sign is turned");
  else if (record.reading == &ratio_reading && centred && negative_majority > 0)
    reporter.warn("the table makes -Vin/Vout mostly negative, which centred beams do not, so its sign is turned");
  else
    return;
  for (double& value : record.values) value = -value;
}

}  // namespace

std::vector<Record> parse_sweep(std::string_view text, Stack& stack, Reporter& reporter) {
  Timing& timing = stack.timing;
  const std::vector<Measurable> sought = sought_in(timing.kind);
  const MeasuredTable table = parse_measured_table(text, sought);
  if (!table.columns[axis_column])
    fail("the stack's signal is against the {0}, but no column is clearly that: name it as in '{0} ({1})'",
         sought[axis_column].name, timing.kind == Timing::Kind::frequency ? "Hz" : "ps");
  std::vector<Record> records = records_in(table, sought, timing.kind, reporter);
  if (records.empty())
    fail("no column is clearly the {}: name it as in '{}'", sought[result_column].name,
         std::array{"phase (deg)", "signal", "ratio', or two of them 'Vin' and 'Vout"}.at(
             static_cast<int>(timing.kind)));

  const std::vector<std::size_t> rows = usable_rows(table, records.front(), timing, reporter);
  const auto kept = [&](const std::vector<double>& column) {
    std::vector<double> values;
    for (std::size_t n = 0; n < rows.size() && !column.empty(); ++n) values.push_back(column[rows[n]]);
    return values;
  };
  timing.abscissae = kept(table.columns[axis_column]->values);
  for (Record& record : records) {
    record = {record.reading, kept(record.values), kept(record.uncertainties)};
    const long given =
        std::count_if(record.uncertainties.begin(), record.uncertainties.end(), [](double value) { return value > 0; });
    if (given == std::ssize(rows)) continue;
    if (given > 0)
      reporter.warn(
          fmt::format("only some values of the {} have an uncertainty, so all count alike", record.reading->name));
    record.uncertainties.clear();
  }
  if (records.front().reading != readings_of(timing.kind).front())
    reporter.warn(fmt::format("no column is the {}, so only the shape of the {} is compared",
                              sought[result_column].name, records.front().reading->name));
  const std::optional<MeasuredColumn>& result = table.columns[result_column];
  mend_sign(records.front(), stack, result && (result->header.has_word("lag") || result->header.has_word("delay")),
            reporter);
  return records;
}

}  // namespace viscoheat
