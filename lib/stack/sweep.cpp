#include "stack/sweep.hpp"

namespace viscoheat {

std::vector<Record> SavedSweep::corrected(const Instrument& instrument) const {
  const double phase = instrument.phase.value_or(0);
  const Complex back = std::polar(1.0, -phase);
  std::vector<Record> result = records;
  for (Record& record : result)
    for (std::size_t n = 0; n < record.values.size(); ++n) {
      double& value = record.values[n];
      if (record.reading == &phase_reading) {
        value = sign * (value - phase);
      } else if (record.reading == &pulse_reading) {
        value -= instrument.baseline.value_or(0);
      } else if (record.reading == &ratio_reading) {
        const Complex turned = back * Complex(value, -1);
        value = sign * ratio_reading.of(turned);
        if (!record.uncertainties.empty()) record.uncertainties[n] /= turned.imag() * turned.imag();
      } else if (record.reading == &in_phase_reading && !out_of_phase.empty() && phase != 0) {
        value = (back * Complex(value, out_of_phase[n])).real();
      }
    }
  return result;
}

}  // namespace viscoheat
