#include "device/time_profiles.hpp"

#include <algorithm>
#include <utility>

#include "core/lists.hpp"
#include "sparse/time_stepper.hpp"

namespace viscoheat {

std::vector<double> scan_times(const Expression& formula, double end, int count, int per_octave) {
  constexpr int octaves = 44, most_numbers = 2000;
  std::vector<double> times;
  for (int n = 0; n <= count; ++n) times.push_back(end * n / count);
  for (const double centre : landmarks(formula, end, most_numbers))
    for (int n = 0; n < octaves * per_octave; ++n)
      for (const double side : {-end, end}) times.push_back(centre + side * std::exp2(-1.0 * n / per_octave));
  std::erase_if(times, [&](double time) { return time < 0 || time > end; });
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

namespace {

/// The place where the formula changes most, and a few others.
std::vector<Vector3> telling_places(const Expression& formula, const std::vector<fem::WeightedPoint>& points,
                                    double end) {
  if (!formula.depends_on_place()) return {points.front().position};
  const std::vector<double> times = spread_items(scan_times(formula, end, 200, 1), 1000);
  std::vector<Vector3> places = {points.front().position};
  double widest = 0;
  for (const fem::WeightedPoint& point : spread_items(points, 4000)) {
    const double first = formula(point.position, 0);
    for (const double time : times)
      if (const double change = std::abs(formula(point.position, time) - first); change > widest) {
        widest = change;
        places[0] = point.position;
      }
  }
  for (const fem::WeightedPoint& point : spread_items(points, 4)) places.push_back(point.position);
  return places;
}

}  // namespace

TimeProfile::TimeProfile(Drive drive, const fem::Space& space, const Transient& transient)
    : drive_(std::move(drive)),
      places_(telling_places(drive_.formula, drive_.integration().points(space), transient.end())),
      times_(scan_times(drive_.formula, transient.end(), even_samples, 4)),
      outputs_(transient.times) {
  std::vector<double> doses(outputs_.size());
  for (std::size_t n = 0; n < times_.size(); ++n) {
    values_.push_back(at(times_[n]));
    doses[output_after(times_[n])] += std::abs(values_[n]) * span_of(n);
  }
  largest_doses_ = transient.largest_in_sight(doses);
}

std::size_t TimeProfile::output_after(double time) const {
  return std::upper_bound(outputs_.begin(), outputs_.end() - 1, time) - outputs_.begin();
}

// The weights fall, so that places of opposite sign do not cancel the first.
double TimeProfile::at(double time) const {
  double sum = 0, weight = 1;
  for (const Vector3& place : places_) sum += std::exchange(weight, weight / 3) * drive_(place, time);
  return sum;
}

double TimeProfile::span_of(std::size_t sample) const {
  return (times_[std::min(sample + 1, times_.size() - 1)] - times_[std::max<std::size_t>(sample, 1) - 1]) / 2;
}

bool TimeProfile::smooth_over(double start, double length, double tolerance) const {
  // A jump at the very start is behind the step, and one at its very end is ahead.
  const double last = sparse::just_before(start + length);
  constexpr std::array nodes = {1e-9, 0.15, 0.5, 0.85, 1.0};
  std::array<double, nodes.size()> differences{};  // Newton's
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    differences.at(n) = at(std::min(start + nodes.at(n) * length, last));
    for (std::size_t k = 0; k < n; ++k)
      differences.at(n) = (differences.at(n) - differences.at(k)) / (nodes.at(n) - nodes.at(k));
  }
  const auto misfit = [&](double time, double value) {
    double fit = 0;
    for (std::size_t n = nodes.size(); n-- > 0;)
      fit = differences.at(n) + fit * ((time - start) / length - nodes.at(n));
    return std::abs(value - fit);
  };

  double missed = 0;
  for (const double share : {0.05, 0.3, 0.7, 0.95})
    missed += length / 4 * misfit(start + share * length, at(start + share * length));
  for (std::size_t n = std::upper_bound(times_.begin(), times_.end(), start) - times_.begin();
       n < times_.size() && times_[n] < last; ++n)
    missed += std::min(span_of(n), length) * misfit(times_[n], values_[n]);
  return missed <= tolerance * largest_doses_[output_after(start + length / 2)];
}

double TimeProfile::peak_time() const {
  const auto weaker = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return times_[std::max_element(values_.begin(), values_.end(), weaker) - values_.begin()];
}

bool TimeProfile::constant() const {
  return std::all_of(values_.begin(), values_.end(), [&](double value) { return value == values_.front(); });
}

}  // namespace viscoheat
