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

/// A value for each of a signal's. It is NaN where there is none.
struct Record {
  const Reading* reading;
  std::vector<double> values;
  std::vector<double> uncertainties = {};  // empty if there are none
  std::vector<double> weights = {};        // in their place, how much each value counts, about one; or empty
  std::size_t offsets = 1;

  /// The number of its values, and how many of them are left once its scale has been found.
  long count() const;
  long freedom() const { return count() - (reading->uncalibrated ? static_cast<long>(gains()) : 0); }
  /// The record in the signal's unit. One that is uncalibrated is scaled so that the two agree best.
  Record beside(const Signal& signal) const;
  /// The record less the signal, where the record is in the signal's unit. Phases differ by at most π.
  std::vector<double> less(const Signal& signal) const;
  /// The root mean square of those differences, with the weights.
  double residual(const Signal& signal) const;
  /// What a fit makes small: the differences in the record's own unit, each over its uncertainty. Zero at a gap.
  Eigen::VectorXd misfits(const Signal& signal) const;
  /// The root mean square of the misfits from a signal of zero.
  double size() const;
  /// The noise in such misfits, from how far each lies off the line between its neighbours. Zero if too few have any.
  double scatter(const Eigen::VectorXd& misfits) const;

 private:
  /// An instrument's gain changes with the frequency, which a scan can tell from a change of the signal.
  std::size_t gains() const { return reading == &amplitude_reading && offsets > 1 ? values.size() / offsets : 1; }
  double weight(std::size_t n) const;
  /// For each value.
  std::vector<double> units_in_a_kelvin(const Signal& signal) const;
};

Record record_of(const Reading& reading, const Signal& signal);

/// Such as `0.16°`.
std::string in_own_unit(const Reading& reading, double value);

}  // namespace viscoheat
