// What the rows before a pulse tell of the instrument: its zero of time, its phase and its baseline.
#pragma once

#include "stack/signals.hpp"

namespace viscoheat {

/// All rows of a table in time, ascending. A value has both of the lock-in's channels, or is real.
struct Trace {
  std::vector<double> times;
  Signal values;
};

/// A value, and its standard deviation.
struct Estimate {
  double value, deviation;
};

/// Where the trace is half way up its jump. Nothing if it has no clear jump, or if that may well be at the time 0.
/// The beams must be centred, or the heat would take time to reach the probe.
std::optional<Estimate> zero_of_time(const Trace& trace, const Timing& timing);

/// The mean before the pulse. The times are counted from the pulse.
std::optional<Estimate> baseline_of(const Trace& trace, const Timing& timing);

/// That of the jump at the pulse, which is truly all in phase; from −90° to 90°. `sign` is as in a SavedSweep.
std::optional<Estimate> phase_of_jump(const Trace& trace, const Timing& timing, double sign);

}  // namespace viscoheat
