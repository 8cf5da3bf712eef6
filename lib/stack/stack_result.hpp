// The result of pump-probe, and its netCDF file.
#pragma once

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "stack/apparent.hpp"
#include "stack/fit.hpp"

namespace viscoheat {

/// That of one stack. Its curves have a value for each of a signal's.
struct SweepResult {
  Timing timing;
  std::vector<double> offsets = {};  // of a scan, or none
  double temperature = NAN;
  Signal exact = {}, fourier = {};
  std::vector<double> errors = {};        // of the exact signal: relative to its size, or for a pulse to its peak
  std::vector<Record> measured = {};      // in the units of the signal; the first is the one that is fitted
  std::optional<Apparent> apparent = {};  // there is none without a crystal
  std::vector<std::vector<double>> sensitivities = {};  // for each key
};

struct StackResult {
  std::vector<SweepResult> sweeps = {};  // one, or one for each measurement
  double tolerance = 0;
  std::optional<double> grain_size = {};
  std::optional<Fit> fit = {};
  std::vector<std::string> sensitivity_keys = {};
};

/// A curve of a sweep, as a variable and as a column.
struct StackCurve {
  std::string name, units, long_name;
  std::string column_unit;  // the end of its header
  std::vector<double> values;
};

/// The signal, its twin and its error come first. The sensitivities are not among them.
std::vector<StackCurve> curves_of(const SweepResult& sweep);
/// The frequency, the time or the delay.
const netcdf::Variable& axis_of(const Timing& timing);

void write_stack_result(netcdf::Writer& file, const StackResult& result);
/// Reads what a figure shows, and so not the fit.
StackResult read_stack_result(const netcdf::Reader& file);

}  // namespace viscoheat
