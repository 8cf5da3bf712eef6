#include "stack/measured_sweep.hpp"

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/measured_table.hpp"

namespace viscoheat {
namespace {

/// Nearer to a pulse, no instrument resolves the delay, and the metal's electrons are still hot.
constexpr double least_measured_delay = 1e-12;

/// The many names of a lock-in's two channels and of their ratio, each as one word.
std::string with_plain_channels(std::string_view original) {
  // clang-format off
  static const std::vector<std::pair<std::string_view, std::string_view>> spellings = {
      {"out-of-phase", "Vout"}, {"out of phase", "Vout"}, {"out_of_phase", "Vout"}, {"outofphase", "Vout"},
      {"out-phase", "Vout"}, {"quadrature", "Vout"}, {"v_out", "Vout"}, {"v(out)", "Vout"}, {"y", "Vout"},
      {"in-phase", "Vin"}, {"in phase", "Vin"}, {"in_phase", "Vin"}, {"inphase", "Vin"}, {"v_in", "Vin"},
      {"v(in)", "Vin"}, {"x", "Vin"}, {"-vin/vout", "ratio"}, {"−vin/vout", "ratio"}, {"vin/vout", "ratio"}};
  // clang-format on
  std::string text(original), lower = lower_case(text);
  const auto is_letter = [&](std::size_t at) {
    return at < text.size() && std::isalpha(static_cast<unsigned char>(text[at])) != 0;
  };
  for (const auto& [from, to] : spellings) {
    std::string next;
    std::size_t done = 0;
    for (std::size_t at = lower.find(from); at != std::string::npos; at = lower.find(from, at + from.size())) {
      if (is_letter(at - 1) || is_letter(at + from.size())) continue;
      next.append(text, done, at - done).append(to);
      done = at + from.size();
    }
    if (done > 0) lower = lower_case(text = next.append(text, done));
  }
  return text;
}

enum SweepColumn { result_column, axis_column, in_column, out_column, amplitude_column };

std::vector<Measurable> sought_in(Timing::Kind kind) {
  using enum Dimension;
  const Measurable in{"signal in phase", none, {"vin"}}, out{"signal out of phase", none, {"vout"}};
  if (kind == Timing::Kind::frequency)
    return {{"phase", angle, {"phase", "theta", "phi", "angle"}},
            {"frequency", frequency, {"frequency", "frequencies", "freq", "f"}},
            in,
            out,
            {"amplitude", none, {"amplitude", "amp", "ampl", "magnitude", "mag", "r"}}};
  const Measurable times{
      kind == Timing::Kind::tdtr ? "delay" : "time", time, {"delay", "delays", "time", "tau", "t", "td"}};
  if (kind == Timing::Kind::tdtr) return {{"ratio", none, {"ratio"}}, times, in, out};
  return {
      {"signal", none, {"signal", "amplitude", "intensity", "voltage", "temperature", "reflectance", "vin", "vout"}},
      times};
}

/// The records of all rows of the table.
std::vector<Record> records_in(const MeasuredTable& table, Timing::Kind kind) {
  const std::vector<const Reading*> readings = readings_of(kind);
  std::vector<Record> records;
  const auto take = [&](SweepColumn which, const Reading* reading) {
    if (const std::optional<MeasuredColumn>& column = table.columns[which])
      records.push_back({reading, column->values, column->uncertainties});
  };
  take(result_column, readings[0]);
  if (kind == Timing::Kind::pulse) return records;
  if (records.empty() && table.columns[in_column] && table.columns[out_column]) {
    Signal signal;
    for (std::size_t n = 0; n < table.lines.size(); ++n)
      signal.emplace_back(table.columns[in_column]->values[n], table.columns[out_column]->values[n]);
    records.push_back(record_of(*readings[0], signal));
  }
  if (kind == Timing::Kind::frequency) take(amplitude_column, readings[1]);
  if (kind == Timing::Kind::tdtr) take(in_column, readings[1]);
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

/// Where the probe is on the pump, the temperature lags by up to 90°, and the ratio is above zero after a pulse.
void mend_sign(Record& record, const Stack& stack, Reporter& reporter) {
  if (stack.pump.ring > 0 || stack.probe.offset > 0) return;
  const auto all_within = [&](double low, double high) {
    for (std::size_t n = 0; n < record.values.size(); ++n)
      if (stack.timing.abscissae[n] > 0 && !(record.values[n] > low && record.values[n] < high)) return false;
    return stack.timing.abscissae.back() > 0;
  };
  if (record.reading == &phase_reading && all_within(0, pi / 2))
    reporter.warn("every measured phase is above zero, so they are taken to be lags, and their sign is turned");
  else if (record.reading == &ratio_reading && all_within(-INFINITY, 0))
    reporter.warn("every measured ratio is below zero, so it is taken to be Vin/Vout, and its sign is turned");
  else
    return;
  for (double& value : record.values) value = -value;
}

}  // namespace

std::vector<Record> parse_sweep(std::string_view text, Stack& stack, Reporter& reporter) {
  Timing& timing = stack.timing;
  const std::vector<Measurable> sought = sought_in(timing.kind);
  const MeasuredTable table = parse_measured_table(with_plain_channels(text), sought);
  if (!table.columns[axis_column])
    fail("the stack's signal is against the {0}, but no column is clearly that: name it as in '{0} ({1})'",
         sought[axis_column].name, timing.kind == Timing::Kind::frequency ? "Hz" : "ps");
  std::vector<Record> records = records_in(table, timing.kind);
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
  mend_sign(records.front(), stack, reporter);
  return records;
}

}  // namespace viscoheat
