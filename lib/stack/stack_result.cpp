#include "stack/stack_result.hpp"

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
    offset_axis{"offset", {"offset"}, "m", "offset of the probe along x"},
    apparent_variable{"apparent_conductivity", {"temperature"}, "W m-1 K-1", "conductivity that a fit of Fourier's law to the whole signal reports"},
    bulk_variable{"apparent_conductivity_fourier", {"temperature"}, "W m-1 K-1", "conductivity of the crystal in Fourier's law"},
    apparent_conductance_variable{"apparent_conductance", {"temperature"}, "W m-2 K-1", "conductance that the same fit reports"};
// clang-format on
constexpr const char *by_frequency_name = "apparent_conductivity_by_frequency", *conductivity_units = "W m-1 K-1";

/// The variables of one sweep. From the second on, their names and those of their axes end in the sweep's number.
struct SweepNames {
  SweepNames(std::size_t index, const Timing& timing, bool scan)
      : ending(index == 0 ? "" : fmt::format("_{}", index + 1)),
        axes({"temperature" + ending, axis_of(timing).name + ending}) {
    if (scan) axes.insert(axes.begin() + 1, offset_axis.name + ending);
  }

  Variable own(Variable variable) const {
    variable.name += ending;
    for (std::string& dimension : variable.dimensions) dimension += ending;
    return variable;
  }
  Variable curve(const std::string& name, const std::string& units, const std::string& long_name = "") const {
    return {name + ending, axes, units, long_name};
  }
  Variable sensitivity(const std::string& keys_dimension, const Timing& timing) const {
    const Reading* reading = readings_of(timing.kind).front();
    Variable variable = curve("sensitivity", reading == &phase_reading ? "rad" : "1",
                              fmt::format("change of the {}{} with the logarithm of a value",
                                          reading == &phase_reading ? "" : "logarithm of the ", reading->name));
    variable.dimensions.insert(variable.dimensions.begin() + 1, keys_dimension);
    return variable;
  }

  std::string ending;
  std::vector<std::string> axes;
};

/// The keys of the sensitivities need a dimension of their own only if they are not those of the fit.
Variable sensitivity_key_variable(bool apart) {
  return {
      "sensitivity_key", {apart ? "sensitivity_parameter" : "parameter"}, "1", "key of the stack file that is changed"};
}

void write_fit(netcdf::Writer& file, const Fit& fit) {
  const long count = std::ssize(fit.keys);
  std::vector<double> uncertainties, correlations, by_source;
  for (long i = 0; i < count; ++i) {
    uncertainties.push_back(fit.uncertainty(i));
    for (long j = 0; j < count; ++j) correlations.push_back(fit.correlation(i, j));
    for (const Fit::Source& source : fit.sources) by_source.push_back(source.deviations[i]);
  }
  std::vector<std::string> sources;
  sources.reserve(fit.sources.size());
  for (const Fit::Source& source : fit.sources) sources.push_back(source.name);
  for (const char* name : {"parameter", "other_parameter"}) file.dimension(name, count);
  file.dimension("source", sources.size());
  file.write({"parameter_key", {"parameter"}, "1", "key of the stack file that was fitted"}, fit.keys);
  file.write({"parameter_unit", {"parameter"}, "1", "SI unit of its value"}, fit.units);
  file.write({"fitted_value", {"temperature", "parameter"}, "1", "fitted value, in SI"}, fit.values);
  file.write({"fitted_uncertainty", {"temperature", "parameter"}, "1", "its standard deviation, in SI"}, uncertainties);
  file.write({"source_name", {"source"}, "1", "cause of uncertainty"}, sources);
  file.write({"fitted_uncertainty_by_source",
              {"temperature", "parameter", "source"},
              "1",
              "standard deviation from one cause, in SI"},
             by_source);
  file.write(
      {"fitted_correlation", {"temperature", "parameter", "other_parameter"}, "1", "correlation of two fitted values"},
      correlations);
}

void write_sweep(netcdf::Writer& file, const SweepResult& sweep, const SweepNames& names, bool fitted) {
  const auto write_residual = [&](const char* name, const Reading& reading, const char* of_what, double value) {
    file.write(names.own({name,
                          {"temperature"},
                          reading.units,
                          fmt::format("root mean square of what {} leaves of the {}", of_what, reading.name)}),
               value);
  };
  if (sweep.timing.kind == Timing::Kind::tdtr) {
    file.attribute("modulation" + names.ending, sweep.timing.modulation);
    file.attribute("repetition" + names.ending, sweep.timing.repetition);
    file.attribute("delay_in" + names.ending, sweep.timing.delay_in_pump ? "pump" : "probe");
  }
  write_coordinate(file, names.own(netcdf::temperature_axis), {sweep.temperature});
  if (!sweep.offsets.empty()) write_coordinate(file, names.own(offset_axis), sweep.offsets);
  write_coordinate(file, names.own(axis_of(sweep.timing)), sweep.timing.abscissae);
  for (const StackCurve& curve : curves_of(sweep))
    file.write(names.curve(curve.name, curve.units, curve.long_name), curve.values);
  if (fitted)
    write_residual("fit_residual", *sweep.measured.front().reading, "the fit",
                   sweep.measured.front().residual(sweep.exact));
  if (!sweep.apparent) return;
  file.attribute("apparent" + names.ending, sweep.apparent->part);
  file.write(names.own(apparent_variable), sweep.apparent->conductivity);
  file.write(names.own(bulk_variable), sweep.apparent->bulk);
  file.write(names.own(apparent_conductance_variable), sweep.apparent->conductance);
  write_residual("apparent_residual", *readings_of(sweep.timing.kind).front(), "that fit", sweep.apparent->residual);
}

Signal read_signal(const netcdf::Reader& file, const SweepNames& names, Timing::Kind kind, const std::string& suffix) {
  const auto read = [&](const Reading& reading) {
    return file.read(names.curve(reading.name + suffix, reading.units));
  };
  const bool polar = kind == Timing::Kind::frequency, real = kind == Timing::Kind::pulse;
  const std::vector<double> first = read(polar  ? amplitude_reading
                                         : real ? pulse_reading
                                                : in_phase_reading),
                            second = real ? std::vector<double>(first.size())
                                          : read(polar ? phase_reading : out_of_phase_reading);
  Signal values;
  for (std::size_t n = 0; n < first.size(); ++n)
    values.push_back(polar ? first[n] * std::exp(Complex(0, second[n])) : Complex(first[n], second[n]));
  return values;
}

/// Nothing if the file has no further sweep with this index.
std::optional<SweepResult> read_sweep(const netcdf::Reader& file, std::size_t index, const Variable& of_keys) {
  using enum Timing::Kind;
  const auto has_axis = [&](const std::string& name) {
    return file.has_dimension(name + SweepNames(index, {}, false).ending);
  };
  if (index > 0 && !has_axis("temperature")) return std::nullopt;
  SweepResult sweep{{has_axis("delay") ? tdtr : has_axis("time") ? pulse : frequency}};
  Timing& timing = sweep.timing;
  const SweepNames names(index, timing, has_axis("offset"));
  timing.abscissae = file.read_finite(names.own(axis_of(timing)));
  require_that(!timing.abscissae.empty(), file, names.own(axis_of(timing)), "not empty");
  if (has_axis("offset")) sweep.offsets = file.read_finite(names.own(offset_axis));
  netcdf::check_length(file, names.axes.front(), 1);
  sweep.temperature = file.read(names.own(netcdf::temperature_axis)).at(0);
  sweep.exact = read_signal(file, names, timing.kind, "");
  sweep.fourier = read_signal(file, names, timing.kind, "_fourier");
  const auto given = [&](const Variable& variable) {
    return file.has(variable) ? file.read(variable) : std::vector<double>();
  };
  sweep.errors = given(names.curve("estimated_error", "1"));
  for (const Reading* reading : readings_of(timing.kind))
    if (const std::string name = std::string(reading->name) + "_measured"; file.has(names.curve(name, "")))
      sweep.measured.push_back({reading, file.read(names.curve(name, reading->units)),
                                given(names.curve(name + "_uncertainty", reading->units))});
  if (file.has(names.own(apparent_variable)))
    sweep.apparent = {.part = file.text_attribute("apparent" + names.ending).value_or("both"),
                      .bulk = file.read(names.own(bulk_variable)).at(0),
                      .conductivity = file.read(names.own(apparent_variable)).at(0),
                      .by_frequency = given(names.curve(by_frequency_name, conductivity_units))};
  const std::vector<double> all = given(names.sensitivity(of_keys.dimensions.front(), timing));
  for (auto next = all.begin(); next != all.end(); next += std::ssize(sweep.exact))
    sweep.sensitivities.emplace_back(next, next + std::ssize(sweep.exact));
  return sweep;
}

}  // namespace

const Variable& axis_of(const Timing& timing) { return signal_axes.at(static_cast<int>(timing.kind)); }

std::vector<StackCurve> curves_of(const SweepResult& sweep) {
  std::vector<StackCurve> curves;
  const auto add = [&](const Reading& reading, const std::string& suffix, const std::string& remark,
                       std::vector<double> values) {
    curves.push_back(
        {reading.name + suffix, reading.units, reading.long_name + remark, reading.column_unit, std::move(values)});
  };
  std::vector<const Reading*> readings = readings_of(sweep.timing.kind);
  std::rotate(readings.begin(), readings.begin() + 1, readings.end());
  for (const Reading* reading : readings) add(*reading, "", "", record_of(*reading, sweep.exact).values);
  for (const Reading* reading : readings)
    add(*reading, "_fourier", ": Fourier", record_of(*reading, sweep.fourier).values);
  curves.push_back({"estimated_error", "1",
                    sweep.timing.kind == Timing::Kind::pulse ? "estimate of the error in the signal, over its peak"
                                                             : "estimate of the relative error in the complex signal",
                    "", sweep.errors});
  for (const Record& record : sweep.measured) {
    add(*record.reading, "_measured",
        record.reading->uncalibrated ? ": measured, and scaled to the prediction" : ": measured", record.values);
    if (!record.uncertainties.empty())
      add(*record.reading, "_measured_uncertainty", ": uncertainty of the measurement", record.uncertainties);
    add(*record.reading, "_residual", ": measured less predicted", record.less(sweep.exact));
  }
  if (sweep.apparent && !sweep.apparent->by_frequency.empty())
    curves.push_back({by_frequency_name, conductivity_units,
                      "conductivity with which Fourier's law gives the phase at one frequency", "_W_per_mK",
                      sweep.apparent->by_frequency});
  return curves;
}

void write_stack_result(netcdf::Writer& file, const StackResult& result) {
  file.attribute("tolerance", result.tolerance);
  if (result.grain_size) file.attribute("grain_size", *result.grain_size);
  const Variable of_keys = sensitivity_key_variable(result.fit && result.fit->keys != result.sensitivity_keys);
  if (!result.sensitivity_keys.empty()) {
    file.dimension(of_keys.dimensions.front(), result.sensitivity_keys.size());
    file.write(of_keys, result.sensitivity_keys);
  }
  for (std::size_t n = 0; const SweepResult& sweep : result.sweeps) {
    const SweepNames names(n++, sweep.timing, !sweep.offsets.empty());
    write_sweep(file, sweep, names, result.fit.has_value());
    if (!sweep.sensitivities.empty())
      file.write(names.sensitivity(of_keys.dimensions.front(), sweep.timing), netcdf::gathered(sweep.sensitivities));
  }
  if (result.fit) write_fit(file, *result.fit);
}

StackResult read_stack_result(const netcdf::Reader& file) {
  file.expect_kind("stack");
  StackResult result;
  const Variable of_keys = sensitivity_key_variable(file.has_dimension("sensitivity_parameter"));
  if (file.has(of_keys)) result.sensitivity_keys = file.read_strings(of_keys);
  while (std::optional<SweepResult> sweep = read_sweep(file, result.sweeps.size(), of_keys))
    result.sweeps.push_back(std::move(*sweep));
  return result;
}

}  // namespace viscoheat
