// The result of bte-solve for a stack, its tables and its netCDF file.
#pragma once

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "stack/apparent.hpp"
#include "stack/fit.hpp"
#include "text/table.hpp"

namespace viscoheat {

struct StackResult {
  Timing timing;
  double temperature = NAN, tolerance = 0;
  std::optional<double> grain_size = {};
  Signal exact = {}, fourier = {};
  std::vector<double> errors = {};    // of the exact signal: relative to its size, or for a pulse to its peak
  std::vector<Record> measured = {};  // in the units of the signal; the first is the one that is fitted
  std::optional<Fit> fit = {};
  std::optional<Apparent> apparent = {};  // there is none without a crystal
};

/// A row for each frequency, time or delay.
Table stack_table(const StackResult& result);
/// The lines that tell of the fit, of the distance to the measurements and of the apparent conductivity.
std::vector<std::string> stack_findings(const StackResult& result);
std::string stack_summary(const StackResult& result);

void write_stack_result(netcdf::Writer& file, const StackResult& result);
/// Reads what a figure shows, and so not the fit.
StackResult read_stack_result(const netcdf::Reader& file);

}  // namespace viscoheat
