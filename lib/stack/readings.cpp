#include "stack/readings.hpp"

#include <fmt/format.h>

#include <algorithm>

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

long Record::count() const {
  return std::ranges::count_if(values, [](double value) { return !std::isnan(value); });
}

double Record::weight(std::size_t n) const {
  return !uncertainties.empty() ? 1 / uncertainties[n] : !weights.empty() ? weights[n] : 1;
}

std::vector<double> Record::units_in_a_kelvin(const Signal& signal) const {
  std::vector<double> units(values.size(), 1), overlaps(gains()), squares(gains());
  if (!reading->uncalibrated) return units;
  for (std::size_t n = 0; n < values.size(); ++n) {
    if (std::isnan(values[n])) continue;
    const double own = weight(n) * reading->of(signal[n]);
    overlaps[n % gains()] += own * weight(n) * values[n];
    squares[n % gains()] += own * own;
  }
  for (std::size_t n = 0; n < values.size(); ++n) units[n] = overlaps[n % gains()] / squares[n % gains()];
  return units;
}

Record Record::beside(const Signal& signal) const {
  Record scaled = *this;
  const std::vector<double> units = units_in_a_kelvin(signal);
  for (std::size_t n = 0; n < values.size(); ++n) scaled.values[n] /= units[n];
  for (std::size_t n = 0; n < uncertainties.size(); ++n) scaled.uncertainties[n] /= std::abs(units[n]);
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

double Record::residual(const Signal& signal) const {
  double sum = 0;
  for (std::size_t n = 0; const double difference : less(signal)) {
    if (!std::isnan(values[n])) sum += std::pow(difference * (weights.empty() ? 1 : weights[n]), 2);
    ++n;
  }
  return std::sqrt(sum / static_cast<double>(count()));
}

Eigen::VectorXd Record::misfits(const Signal& signal) const {
  Signal scaled = signal;
  for (std::size_t n = 0; const double unit : units_in_a_kelvin(signal)) scaled[n++] *= unit;
  Eigen::VectorXd result(values.size());
  for (long n = 0; const double difference : less(scaled)) {
    result[n] = std::isnan(values[n]) ? 0 : difference * weight(n);
    ++n;
  }
  return result;
}

double Record::size() const {
  double sum = 0;
  for (std::size_t n = 0; n < values.size(); ++n)
    if (!std::isnan(values[n])) sum += std::pow(values[n] * weight(n), 2);
  return std::sqrt(sum / static_cast<double>(count()));
}

// The neighbours in a scan are along its longer side.
double Record::scatter(const Eigen::VectorXd& misfits) const {
  constexpr long least_terms = 4;
  const long all = std::ssize(values), abscissae = all / static_cast<long>(offsets),
             step = static_cast<long>(offsets) > abscissae ? abscissae : 1;
  double sum = 0;
  long terms = 0;
  for (long n = step; n + step < all; ++n) {
    const bool at_end = step < abscissae && (n % abscissae == 0 || (n + 1) % abscissae == 0);
    if (at_end || std::isnan(values[n - step] + values[n] + values[n + step])) continue;
    sum += std::pow(misfits[n - step] - 2 * misfits[n] + misfits[n + step], 2) / 6;
    ++terms;
  }
  return terms < least_terms ? 0 : std::sqrt(sum / static_cast<double>(terms));
}

std::string in_own_unit(const Reading& reading, double value) {
  return &reading == &phase_reading ? fmt::format("{:.2g}°", value * 180 / pi)
                                    : fmt::format("{:.2g}{}", value, &reading == &ratio_reading ? "" : " K");
}

Record record_of(const Reading& reading, const Signal& signal) {
  Record record{&reading, {}};
  for (const Complex& value : signal) record.values.push_back(reading.of(value));
  return record;
}

}  // namespace viscoheat
