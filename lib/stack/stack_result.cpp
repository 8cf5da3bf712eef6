#include "stack/stack_result.hpp"

#include "core/constants.hpp"
#include "netcdf/values.hpp"

namespace viscoheat {
namespace {

using netcdf::Variable;

// clang-format off
const std::array<Variable, 3> signal_axes = {{
    {"frequency", {"frequency"}, "Hz", "frequency of the pump's modulation"},
    {"time", {"time"}, "s", "time since the pulse"},
    {"delay", {"delay"}, "s", "delay of the probe after the pump"}}};
const Variable
    apparent_variable{"apparent_conductivity", {"temperature"}, "W m-1 K-1", "conductivity that a fit of Fourier's law to the whole signal reports"},
    bulk_variable{"apparent_conductivity_fourier", {"temperature"}, "W m-1 K-1", "conductivity of the crystal in Fourier's law"},
    apparent_conductance_variable{"apparent_conductance", {"temperature"}, "W m-2 K-1", "conductance that the same fit reports"},
    by_frequency_variable{"apparent_conductivity_by_frequency", {"temperature", "frequency"}, "W m-1 K-1", "conductivity with which Fourier's law gives the phase at one frequency"};
// clang-format on

const Variable& axis_of(const Timing& timing) { return signal_axes.at(static_cast<int>(timing.kind)); }

Variable variable_of(const Timing& timing, const Reading& reading, const std::string& suffix = "",
                     const std::string& remark = "") {
  return {reading.name + suffix, {"temperature", axis_of(timing).name}, reading.units, reading.long_name + remark};
}

Variable error_variable_of(const Timing& timing) {
  return {"estimated_error",
          {"temperature", axis_of(timing).name},
          "1",
          timing.kind == Timing::Kind::pulse ? "estimate of the error in the signal, over its peak"
                                             : "estimate of the relative error in the complex signal"};
}

/// Each curve over the abscissae, with the header of its column.
struct StackCurve {
  Variable variable;
  std::string header;
  std::vector<double> values;
};

std::vector<StackCurve> curves_of(const StackResult& result) {
  std::vector<StackCurve> curves;
  const auto add = [&](const Reading& reading, const char* suffix, const char* remark, std::vector<double> values) {
    const Variable variable = variable_of(result.timing, reading, suffix, remark);
    curves.push_back({variable, variable.name + reading.column_unit, std::move(values)});
  };
  std::vector<const Reading*> readings = readings_of(result.timing.kind);
  std::rotate(readings.begin(), readings.begin() + 1, readings.end());
  for (const Reading* reading : readings) add(*reading, "", "", record_of(*reading, result.exact).values);
  for (const Reading* reading : readings)
    add(*reading, "_fourier", ": Fourier", record_of(*reading, result.fourier).values);
  curves.push_back({error_variable_of(result.timing), "estimated_error", result.errors});
  for (const Record& record : result.measured) {
    add(*record.reading, "_measured",
        record.reading->uncalibrated ? ": measured, and scaled to the prediction" : ": measured", record.values);
    if (!record.uncertainties.empty())
      add(*record.reading, "_measured_uncertainty", ": uncertainty of the measurement", record.uncertainties);
    add(*record.reading, "_residual", ": measured less predicted", record.less(result.exact));
  }
  if (result.apparent && !result.apparent->by_frequency.empty())
    curves.push_back({by_frequency_variable, by_frequency_variable.name + "_W_per_mK", result.apparent->by_frequency});
  return curves;
}

std::string in_own_unit(const Reading& reading, double value) {
  return &reading == &phase_reading ? fmt::format("{:.2g}°", value * 180 / pi)
                                    : fmt::format("{:.2g}{}", value, &reading == &ratio_reading ? "" : " K");
}

void write_fit(netcdf::Writer& file, const Fit& fit, const Reading& reading) {
  for (const char* name : {"parameter", "other_parameter"}) file.dimension(name, fit.keys.size());
  file.write({"parameter_key", {"parameter"}, "1", "key of the stack file that was fitted"}, fit.keys);
  file.write({"parameter_unit", {"parameter"}, "1", "SI unit of its value"}, fit.units);
  file.write({"fitted_value", {"temperature", "parameter"}, "1", "fitted value, in SI"}, fit.values);
  file.write({"fitted_uncertainty", {"temperature", "parameter"}, "1", "its standard deviation, in SI"},
             fit.uncertainties);
  std::vector<double> correlations;
  netcdf::append_values(correlations, fit.correlations);
  file.write(
      {"fitted_correlation", {"temperature", "parameter", "other_parameter"}, "1", "correlation of two fitted values"},
      correlations);
  file.write({"fit_residual",
              {"temperature"},
              reading.units,
              fmt::format("root mean square of the residuals of the {}", reading.name)},
             fit.residual);
}

}  // namespace

Table stack_table(const StackResult& result) {
  const Variable& axis = axis_of(result.timing);
  Table table{{axis.name + "_" + axis.units}, {}};
  for (const double value : result.timing.abscissae) table.rows.push_back({value});
  const auto add = [&](const std::string& header, const std::vector<double>& values) {
    table.header.push_back(header);
    for (std::size_t n = 0; n < table.rows.size(); ++n) table.rows[n].emplace_back(values[n % values.size()]);
  };
  for (const StackCurve& curve : curves_of(result)) add(curve.header, curve.values);
  if (result.apparent) {
    add(apparent_variable.name + "_W_per_mK", {result.apparent->conductivity});
    add(bulk_variable.name + "_W_per_mK", {result.apparent->bulk});
  }
  return table;
}

std::vector<std::string> stack_findings(const StackResult& result) {
  std::vector<std::string> lines;
  if (const std::optional<Fit>& fit = result.fit) {
    const long count = std::ssize(fit->keys);
    for (long n = 0; n < count; ++n)
      lines.push_back(
          fmt::format("{} = {:.5g} ± {:.2g} {}", fit->keys[n], fit->values[n], fit->uncertainties[n], fit->units[n]));
    for (long i = 0; i < count; ++i)
      for (long j = i + 1; j < count; ++j)
        lines.push_back(
            fmt::format("the correlation of {} and {} is {:.3f}", fit->keys[i], fit->keys[j], fit->correlations(i, j)));
  }
  if (!result.measured.empty()) {
    const Record& record = result.measured.front();
    lines.push_back(
        fmt::format("the residual of the measured {} is {}, as the root mean square of {} values", record.reading->name,
                    in_own_unit(*record.reading, root_mean_square(record.less(result.exact))), record.values.size()));
  }
  if (const std::optional<Apparent>& apparent = result.apparent)
    lines.push_back(std::isnan(apparent->conductivity)
                        ? "no conductivity makes Fourier's law fit this signal"
                        : fmt::format("the apparent conductivity{} is {:.4g} W/(m K), where the crystal has {:.4g}; "
                                      "that fit leaves a residual of {}",
                                      apparent->part == "both"     ? ""
                                      : apparent->part == "across" ? " across"
                                                                   : " in the plane",
                                      apparent->conductivity, apparent->bulk,
                                      in_own_unit(*readings_of(result.timing.kind).front(), apparent->residual)));
  return lines;
}

std::string stack_summary(const StackResult& result) {
  Table table = stack_table(result);
  const std::size_t columns = 2 + 2 * readings_of(result.timing.kind).size();
  table.header.resize(columns);
  for (std::vector<Table::Cell>& row : table.rows) row.resize(columns);
  return to_aligned_text(table);
}

void write_stack_result(netcdf::Writer& file, const StackResult& result) {
  file.attribute("tolerance", result.tolerance);
  if (result.grain_size) file.attribute("grain_size", *result.grain_size);
  if (result.timing.kind == Timing::Kind::tdtr) {
    file.attribute("modulation", result.timing.modulation);
    file.attribute("repetition", result.timing.repetition);
  }
  write_coordinate(file, netcdf::temperature_axis, {result.temperature});
  write_coordinate(file, axis_of(result.timing), result.timing.abscissae);
  for (const StackCurve& curve : curves_of(result)) file.write(curve.variable, curve.values);
  if (result.fit) write_fit(file, *result.fit, *result.measured.front().reading);
  if (!result.apparent) return;
  file.attribute("apparent", result.apparent->part);
  file.write(apparent_variable, result.apparent->conductivity);
  file.write(bulk_variable, result.apparent->bulk);
  file.write(apparent_conductance_variable, result.apparent->conductance);
  const Reading& fitted = *readings_of(result.timing.kind).front();
  file.write({"apparent_residual",
              {"temperature"},
              fitted.units,
              fmt::format("root mean square of what that fit leaves of the {}", fitted.name)},
             result.apparent->residual);
}

StackResult read_stack_result(const netcdf::Reader& file) {
  using enum Timing::Kind;
  file.expect_kind("stack");
  StackResult result{{file.has_dimension("delay") ? tdtr : file.has_dimension("time") ? pulse : frequency}};
  Timing& timing = result.timing;
  timing.abscissae = file.read_finite(axis_of(timing));
  require_that(!timing.abscissae.empty(), file, axis_of(timing), "not empty");
  netcdf::check_length(file, "temperature", 1);
  result.temperature = file.read(netcdf::temperature_axis).at(0);
  const auto signal = [&](const std::string& suffix) {
    const auto read = [&](const Reading& reading) { return file.read(variable_of(timing, reading, suffix)); };
    const bool polar = timing.kind == frequency;
    const std::vector<double> first = read(polar                  ? amplitude_reading
                                           : timing.kind == pulse ? pulse_reading
                                                                  : in_phase_reading);
    std::vector<double> second(first.size());
    if (timing.kind != pulse) second = read(polar ? phase_reading : out_of_phase_reading);
    Signal values;
    for (std::size_t n = 0; n < first.size(); ++n)
      values.push_back(polar ? first[n] * std::exp(Complex(0, second[n])) : Complex(first[n], second[n]));
    return values;
  };
  result.exact = signal("");
  result.fourier = signal("_fourier");
  const auto given = [&](const Variable& variable) {
    return file.has(variable) ? file.read(variable) : std::vector<double>();
  };
  result.errors = given(error_variable_of(timing));
  for (const Reading* reading : readings_of(timing.kind))
    if (const Variable variable = variable_of(timing, *reading, "_measured"); file.has(variable))
      result.measured.push_back(
          {reading, file.read(variable), given(variable_of(timing, *reading, "_measured_uncertainty"))});
  if (file.has(apparent_variable))
    result.apparent = {file.text_attribute("apparent").value_or("both"),
                       file.read(bulk_variable).at(0),
                       file.read(apparent_variable).at(0),
                       NAN,
                       NAN,
                       given(by_frequency_variable)};
  return result;
}

}  // namespace viscoheat
