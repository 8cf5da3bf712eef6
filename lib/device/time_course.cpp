#include "device/time_course.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "sparse/time_stepper.hpp"

namespace viscoheat {
namespace {

constexpr double straightness = 1e-4;
constexpr std::size_t max_pieces = 300'000;

struct CoursePoint {
  double time, value;
};

/// How far `middle` lies off the line between the two ends, over what is allowed.
double bend(const CoursePoint& start, const CoursePoint& middle, const CoursePoint& end, double floor) {
  const double line = start.value + (end.value - start.value) * (middle.time - start.time) / (end.time - start.time);
  return std::abs(middle.value - line) /
         (straightness * std::max({std::abs(start.value), std::abs(middle.value), std::abs(end.value), floor}));
}

/// Leaves out the points that lie on a line between two others.
std::vector<CoursePoint> corners_of(const std::vector<CoursePoint>& points, double floor) {
  std::vector<CoursePoint> corners = {points.front()};
  std::vector<std::size_t> ends = {points.size() - 1};
  for (std::size_t first = 0; !ends.empty();) {
    const std::size_t last = ends.back();
    const auto is_off = [&](const CoursePoint& point) { return bend(points[first], point, points[last], floor) > 1; };
    if (std::any_of(&points[first + 1], &points[last], is_off)) {
      ends.push_back((first + last) / 2);
    } else {
      corners.push_back(points[first = last]);
      ends.pop_back();
    }
  }
  return corners;
}

}  // namespace

TimeCourse::TimeCourse(const std::function<double(double)>& function, const std::vector<double>& scan) {
  std::vector<CoursePoint> points;
  double floor = 1e-300;
  for (const double time : scan)
    floor = std::max(floor, 1e-7 * std::abs(points.emplace_back(CoursePoint{time, function(time)}).value));
  // What is left is halved wherever the scan was too coarse, which also finds the instant of a jump.
  std::vector<CoursePoint> ahead = corners_of(points, floor);
  std::ranges::reverse(ahead);
  for (CoursePoint last = ahead.back(); !ahead.empty();) {
    const double time = (last.time + ahead.back().time) / 2;
    if (const CoursePoint middle{time, function(time)};
        time - last.time > 1e-15 * std::max(time, 1e-3 * scan.back()) && bend(last, middle, ahead.back(), floor) > 1) {
      ahead.push_back(middle);
      continue;
    }
    last = ahead.back();
    ahead.pop_back();
    times_.push_back(last.time);
    values_.push_back(last.value);
    if (times_.size() > max_pieces) fail("the heating swings too often in this run: shorten it, or use [frequency]");
  }
}

double TimeCourse::value_at(double time) const {
  const long n = std::upper_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin();
  return values_[n - 1] + (values_[n] - values_[n - 1]) * (time - times_[n - 1]) / (times_[n] - times_[n - 1]);
}

Eigen::VectorXd TimeCourse::at(const std::vector<double>& times) const {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(std::ssize(times));
  for (long n = 0; n < values.size() && !times_.empty(); ++n) values[n] = value_at(sparse::just_before(times[n]));
  return values;
}

Eigen::VectorXcd TimeCourse::filtered(std::complex<double> pole, const std::vector<double>& times) const {
  Eigen::VectorXcd result(times.size());
  if (times_.empty()) {
    for (long n = 0; n < result.size(); ++n) result[n] = std::exp(pole * times[n]);
    return result;
  }
  std::complex<double> sum = 0;
  CoursePoint now{0, values_.front()};
  const auto advance = [&](const CoursePoint& next) {
    const double step = next.time - now.time;
    const std::complex<double> x = pole * step,
                               ramp = std::norm(x) < 1e-5 ? 0.5 + x * (1.0 / 6 + x / 24.0)
                                                          : (std::exp(x) - 1.0 - x) / (x * x),
                               level = 1.0 + x * ramp;
    sum = (1.0 + x * level) * sum + step * (now.value * level + (next.value - now.value) * ramp);
    now = next;
  };
  for (std::size_t n = 0, knot = 1; n < times.size(); ++n) {
    for (; knot < times_.size() && times_[knot] <= times[n]; ++knot) advance({times_[knot], values_[knot]});
    advance({times[n], value_at(times[n])});
    result[static_cast<long>(n)] = sum;
  }
  return result;
}

}  // namespace viscoheat
