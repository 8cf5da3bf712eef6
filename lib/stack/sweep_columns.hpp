// Which columns of an instrument's table hold a sweep.
#pragma once

#include "core/reporter.hpp"
#include "stack/sweep.hpp"

namespace viscoheat {

/// A sweep with a value for each row of its table.
struct SweepRows {
  std::vector<long> lines;
  std::vector<double> abscissae, offsets;  // the offsets are empty if no column has them
  SavedSweep sweep;
  bool headed_lag;  // the header calls the phase a lag

  /// With only these rows, in this order. A place that has no row is a gap.
  SweepRows chosen(const std::vector<std::optional<std::size_t>>& rows) const;
};

/// `names`, unless empty, stand in the place of the header, with commas between them. A note says what was taken.
SweepRows sweep_rows(std::string_view text, const std::string& names, const Timing& timing, Reporter& reporter);

}  // namespace viscoheat
