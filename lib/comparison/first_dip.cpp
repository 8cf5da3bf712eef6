#include "comparison/first_dip.hpp"

#include <algorithm>

namespace viscoheat {
namespace {

/// Short steps for the fastest term that has not died, until all have, or until one has swung many times.
std::vector<double> times_following(const ExponentialSum& signal) {
  constexpr double dead = 1e-10, radians_per_step = 0.05;
  constexpr std::size_t most_times = 5000;
  std::vector<double> times = {0};
  while (times.size() < most_times) {
    double fastest = 0;
    for (std::size_t n = 0; n < signal.rates.size(); ++n)
      if (std::abs(signal.weights[n]) * std::exp(-signal.rates[n].real() * times.back()) > dead)
        fastest = std::max(fastest, std::abs(signal.rates[n]));
    if (fastest == 0) break;
    times.push_back(times.back() + radians_per_step / fastest);
  }
  return times;
}

/// The lowest value of the parabola through three points, of which the middle one is lowest.
double vertex_value(const double* times, const double* values) {
  const double before = times[1] - times[0], after = times[2] - times[1];
  const double falling = (values[1] - values[0]) / before, rising = (values[2] - values[1]) / after;
  const double bend = (rising - falling) / (before + after), slope = falling + bend * before;
  return values[1] - (bend > 0 ? slope * slope / (4 * bend) : 0);
}

}  // namespace

double first_dip(const std::function<double(double)>& signal, const std::vector<double>& times) {
  std::vector<double> values;
  std::size_t lowest = 0;
  for (const double time : times) {
    const double value = values.emplace_back(signal(time));
    if (std::isnan(value)) return NAN;
    if (value < values[lowest]) lowest = values.size() - 1;
    if (value > 0 && values[lowest] < 0) break;
  }
  if (values[lowest] >= 0) return 0;
  // A parabola through a swing that the times do not resolve would invent a depth.
  const bool resolved = lowest > 0 && lowest + 1 < values.size() && values[lowest - 1] < 0 && values[lowest + 1] < 0;
  return -(resolved ? vertex_value(&times[lowest - 1], &values[lowest - 1]) : values[lowest]);
}

double first_dip(const ExponentialSum& signal) { return first_dip(signal, times_following(signal)); }

}  // namespace viscoheat
