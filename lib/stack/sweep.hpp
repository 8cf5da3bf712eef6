// A measurement of a signal, with what its instrument has added.
#pragma once

#include "stack/readings.hpp"

namespace viscoheat {

struct SavedSweep {
  std::vector<Record> records = {};       // as saved; the first is the one to fit. None if nothing was measured
  std::vector<double> out_of_phase = {};  // of TDTR, if there is such a column beside the record in phase
  double sign = 1;                        // −1 if the instrument counts phases the other way

  /// Without the instrument's phase and baseline, and with our sign.
  std::vector<Record> corrected(const Instrument& instrument) const;
};

}  // namespace viscoheat
