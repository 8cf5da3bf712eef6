#include "stack/readings.hpp"

#include <numeric>

#include "core/constants.hpp"

namespace viscoheat {

// clang-format off
const Reading
    amplitude_reading{"amplitude", "K", "amplitude of the temperature that the probe sees", "_K", [](Complex z) { return std::abs(z); }, true},
    phase_reading{"phase", "rad", "phase of that temperature against the pump", "_rad", [](Complex z) { return std::arg(z); }, false},
    pulse_reading{"signal", "K", "rise of the temperature that the probe sees", "_K", [](Complex z) { return z.real(); }, true},
    ratio_reading{"ratio", "1", "signal in phase over that out of phase, with the sign turned", "", [](Complex z) { return -z.real() / z.imag(); }, false},
    in_phase_reading{"in_phase", "K", "temperature in phase with the modulation", "_K", [](Complex z) { return z.real(); }, true},
    out_of_phase_reading{"out_of_phase", "K", "temperature out of phase with the modulation", "_K", [](Complex z) { return z.imag(); }, true};
// clang-format on

std::vector<const Reading*> readings_of(Timing::Kind kind) {
  if (kind == Timing::Kind::frequency) return {&phase_reading, &amplitude_reading};
  if (kind == Timing::Kind::pulse) return {&pulse_reading};
  return {&ratio_reading, &in_phase_reading, &out_of_phase_reading};
}

double Record::units_in_a_kelvin(const Signal& signal) const {
  if (!reading->uncalibrated) return 1;
  double overlap = 0, square = 0;
  for (std::size_t n = 0; n < values.size(); ++n) {
    if (std::isnan(values[n])) continue;
    const double own = reading->of(signal[n]), weight = uncertainties.empty() ? 1 : std::pow(uncertainties[n], -2);
    overlap += weight * own * values[n];
    square += weight * own * own;
  }
  return overlap / square;
}

Record Record::beside(const Signal& signal) const {
  Record scaled = *this;
  const double scale = units_in_a_kelvin(signal);
  for (double& value : scaled.values) value /= scale;
  for (double& uncertainty : scaled.uncertainties) uncertainty /= std::abs(scale);
  return scaled;
}

std::vector<double> Record::less(const Signal& signal) const {
  std::vector<double> differences = values;
  for (std::size_t n = 0; n < values.size(); ++n) {
    differences[n] -= reading->of(signal[n]);
    if (reading == &phase_reading) differences[n] = std::remainder(differences[n], 2 * pi);
  }
  return differences;
}

Eigen::VectorXd Record::misfits(const Signal& signal) const {
  Signal scaled = signal;
  const double scale = units_in_a_kelvin(signal);
  for (Complex& value : scaled) value *= scale;
  Eigen::VectorXd result(values.size());
  for (long n = 0; const double difference : less(scaled)) {
    result[n] = difference / (uncertainties.empty() ? 1 : uncertainties[n]);
    ++n;
  }
  return result;
}

double root_mean_square(const std::vector<double>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(values.size()));
}

Record record_of(const Reading& reading, const Signal& signal) {
  Record record{&reading, {}};
  for (const Complex& value : signal) record.values.push_back(reading.of(value));
  return record;
}

}  // namespace viscoheat
