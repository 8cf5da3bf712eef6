// The numbers that are read off a signal, such as its phase, and measurements of them.
#pragma once

#include "stack/signals.hpp"

namespace viscoheat {

struct Reading {
  const char *name, *units, *long_name;
  const char* column_unit;  // the end of its column's header
  double (*of)(Complex);
  /// An instrument records it in a unit of its own, so only its shape can be compared.
  bool uncalibrated;
};

extern const Reading amplitude_reading, phase_reading, pulse_reading, ratio_reading, in_phase_reading,
    out_of_phase_reading;

/// Those that a signal has. The first is what a laboratory fits.
std::vector<const Reading*> readings_of(Timing::Kind kind);

/// A value for each abscissa.
struct Record {
  const Reading* reading;
  std::vector<double> values;
  std::vector<double> uncertainties = {};  // empty if there are none

  /// The record in the signal's unit. One that is uncalibrated is scaled so that the two agree best.
  Record beside(const Signal& signal) const;
  /// The record less the signal, where the record is in the signal's unit. Phases differ by at most π.
  std::vector<double> less(const Signal& signal) const;
  /// What a fit makes small: those differences in the record's own unit, each over its uncertainty.
  Eigen::VectorXd misfits(const Signal& signal) const;

 private:
  double units_in_a_kelvin(const Signal& signal) const;
};

Record record_of(const Reading& reading, const Signal& signal);

double root_mean_square(const std::vector<double>& values);

}  // namespace viscoheat
