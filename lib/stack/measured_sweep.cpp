#include "stack/measured_sweep.hpp"

#include <algorithm>
#include <map>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "stack/instrument.hpp"
#include "stack/sweep_columns.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

using RowChoice = std::vector<std::optional<std::size_t>>;

/// Nearer to a pulse, no instrument resolves the delay, and the metal's electrons are still hot.
constexpr double least_measured_delay = 1e-12;

/// Those that have all their values, by ascending offset and abscissa.
SweepRows whole_rows(const SweepRows& rows, Timing::Kind kind, Reporter& reporter) {
  const auto place_of = [&](const std::optional<std::size_t>& n) {
    return std::pair(rows.offsets.empty() ? 0 : rows.offsets[*n], rows.abscissae[*n]);
  };
  RowChoice whole;
  for (std::size_t n = 0; n < rows.lines.size(); ++n) {
    if (kind == Timing::Kind::frequency && rows.abscissae[n] <= 0)
      fail("line {}: a frequency must be above zero", rows.lines[n]);
    if (std::isfinite(place_of(n).first + rows.abscissae[n] + rows.sweep.records.front().values[n]))
      whole.emplace_back(n);
  }
  if (whole.empty()) fail("no row of the sweep has all its values");
  if (whole.size() < rows.lines.size())
    reporter.warn(
        fmt::format("{} of the measured rows lack a value, and are left out", rows.lines.size() - whole.size()));
  std::ranges::stable_sort(whole, {}, place_of);
  return rows.chosen(whole);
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
void mend_sign(SweepRows& rows, const Stack& stack, const Instrument& instrument, Reporter& reporter) {
  const Record record = rows.sweep.corrected(instrument).front();
  const bool centred = stack.apart() == 0;
  long negative_majority = 0;
  for (std::size_t n = 0; n < record.values.size(); ++n)
    if (rows.abscissae[n] > 0) negative_majority += record.values[n] < 0 ? 1 : -1;
  if (record.reading == &phase_reading && are_lags(record.values, centred, rows.headed_lag))
    reporter.warn("the measured phases are mostly above zero, so they are taken to be lags, and their sign is turned");
  else if (record.reading == &ratio_reading && centred && negative_majority > 0)
    reporter.warn("the table makes -Vin/Vout mostly negative, which centred beams do not, so its sign is turned");
  else
    return;
  rows.sweep.sign = -1;
}

/// With both channels if the table has them.
Trace trace_of(const SweepRows& rows) {
  const SavedSweep& sweep = rows.sweep;
  Trace trace;
  for (std::size_t n = 0; n < rows.abscissae.size(); ++n) {
    const Complex value = sweep.out_of_phase.empty() ? sweep.records.front().values[n]
                                                     : Complex(sweep.records.back().values[n], sweep.out_of_phase[n]);
    if (!std::isfinite(std::norm(value))) continue;
    trace.times.push_back(rows.abscissae[n]);
    trace.values.push_back(value);
  }
  return trace;
}

/// Finds what the stack file does not give of the instrument, and counts the times from the pulse.
void calibrate(SweepRows& rows, Stack& stack, Reporter& reporter) {
  const Timing& timing = stack.timing;
  Instrument& instrument = stack.instrument;
  const bool in_time = timing.kind != Timing::Kind::frequency && !stack.is_scan(), centred = stack.apart() == 0;
  const auto adopt = [&](std::optional<double>& value, const char* name, const std::optional<Estimate>& found,
                         const auto& in_words) {
    if (value || !found) return;
    value = found->value;
    const std::string key = fmt::format("{}.{}", timing.name(), name);
    if (found->deviation > 0) stack.uncertain.push_back({key, found->deviation});
    reporter.note(fmt::format("the rows before the pulse give {} = {} ± {}", key, in_words(found->value),
                              in_words(found->deviation)));
  };
  if (in_time && centred)
    adopt(instrument.zero, "zero", zero_of_time(trace_of(rows), timing),
          [](double time) { return with_prefix(time, "s"); });
  for (double& time : rows.abscissae) time -= instrument.zero.value_or(0);
  if (in_time && timing.kind == Timing::Kind::pulse)
    adopt(instrument.baseline, "baseline", baseline_of(trace_of(rows), timing),
          [](double level) { return fmt::format("{:.4g}", level); });

  const auto own_phase = [&] {
    return in_time && centred && !rows.sweep.out_of_phase.empty()
               ? phase_of_jump(trace_of(rows), timing, rows.sweep.sign)
               : std::nullopt;
  };
  // The sign shows only once the phase is gone, and that hardly depends on the sign.
  Instrument guessed = instrument;
  if (const std::optional<Estimate> guess = own_phase(); guess && !guessed.phase) guessed.phase = guess->value;
  mend_sign(rows, stack, guessed, reporter);
  adopt(instrument.phase, "phase", own_phase(), [](double phase) { return fmt::format("{:.3g}°", phase * 180 / pi); });
}

SweepRows within_window(const SweepRows& rows, const Stack& stack, Reporter& reporter) {
  const Timing& timing = stack.timing;
  RowChoice kept;
  std::array<long, 2> left_out = {};
  for (std::size_t n = 0; n < rows.abscissae.size(); ++n) {
    const double value = rows.abscissae[n], rounding = 1e-9 * std::abs(value);
    if (value + rounding < stack.instrument.first ||
        (timing.kind == Timing::Kind::pulse && value <= -2 * timing.duration) ||
        (timing.kind == Timing::Kind::tdtr && std::abs(value) < least_measured_delay))
      ++left_out[0];
    else if (value - rounding > stack.instrument.last)
      ++left_out[1];
    else
      kept.emplace_back(n);
  }
  const auto words = timing.kind == Timing::Kind::frequency ? std::array{"low", "high"} : std::array{"early", "late"};
  for (const int end : {0, 1})
    if (left_out.at(end) > 0)
      reporter.note(
          fmt::format("{} of the measured rows are too {}, and are left out", left_out.at(end), words.at(end)));
  if (kept.empty()) fail("no row of the sweep is left to be used");
  return rows.chosen(kept);
}

/// Gives the stack each offset and each abscissa of a scan, and returns a row or a gap for each pair of them.
/// An offset that was visited again comes twice.
SweepRows on_grid_of_scan(const SweepRows& rows, Stack& stack) {
  std::vector<double>& abscissae = stack.timing.abscissae;
  std::ranges::sort(abscissae);
  abscissae.erase(std::unique(abscissae.begin(), abscissae.end()), abscissae.end());
  std::map<std::pair<double, long>, std::vector<std::size_t>> visits;
  for (long n = 0, visit = 0; n < std::ssize(rows.offsets); ++n) {
    visit =
        n > 0 && rows.offsets[n] == rows.offsets[n - 1] && rows.abscissae[n] == rows.abscissae[n - 1] ? visit + 1 : 0;
    visits[{rows.offsets[n], visit}].push_back(n);
  }
  stack.probe.offsets.clear();
  for (const auto& visit : visits) stack.probe.offsets.push_back(visit.first.first);
  check_limits(stack);
  RowChoice grid(visits.size() * abscissae.size());
  for (std::size_t first = 0; const auto& visit : visits) {
    for (const std::size_t n : visit.second)
      grid[first + (std::ranges::lower_bound(abscissae, rows.abscissae[n]) - abscissae.begin())] = n;
    first += abscissae.size();
  }
  return rows.chosen(grid);
}

void drop_partial_uncertainties(Record& record, Reporter& reporter) {
  long given = 0;
  for (std::size_t n = 0; n < record.uncertainties.size(); ++n)
    given += record.uncertainties[n] > 0 && !std::isnan(record.values[n]) ? 1 : 0;
  if (given == record.count() && given > 0) return;
  if (given > 0)
    reporter.warn(
        fmt::format("only some values of the {} have an uncertainty, so all count alike", record.reading->name));
  record.uncertainties.clear();
}

/// The signal of a scan falls a hundredfold, and the noise of its phase grows as it does.
void weigh_by_amplitude(Record& phases, const Record& amplitudes) {
  const double size = Record{&amplitude_reading, amplitudes.values}.size();
  for (const double amplitude : amplitudes.values) phases.weights.push_back(std::fmax(amplitude / size, 0));
}

}  // namespace

SavedSweep parse_sweep(std::string_view text, const std::string& columns, Stack& stack, Reporter& reporter) {
  SweepRows rows = whole_rows(sweep_rows(text, columns, stack.timing, reporter), stack.timing.kind, reporter);
  if (rows.offsets.empty() && stack.is_scan())
    fail("the stack has several offsets, but no column is clearly that: name it as in 'offset (um)'");
  if (!rows.offsets.empty()) {
    stack.probe.offsets = {rows.offsets.front()};
    if (rows.offsets.back() > rows.offsets.front()) stack.probe.offsets.push_back(rows.offsets.back());
    if (stack.has_grating()) fail("a grating has no probe, so its table can have no offsets");
  }
  calibrate(rows, stack, reporter);
  rows = within_window(rows, stack, reporter);
  stack.timing.abscissae = rows.abscissae;
  if (stack.is_scan()) rows = on_grid_of_scan(rows, stack);

  std::vector<Record>& records = rows.sweep.records;
  for (Record& record : records) {
    record.offsets = stack.probe.offsets.size();
    drop_partial_uncertainties(record, reporter);
  }
  if (stack.is_scan() && records.size() > 1 && records[0].reading == &phase_reading &&
      records[0].uncertainties.empty() && records[1].count() > 0)
    weigh_by_amplitude(records[0], records[1]);
  stack.instrument.signal_size = Record{records[0].reading, records[0].values}.size();
  return rows.sweep;
}

}  // namespace viscoheat
