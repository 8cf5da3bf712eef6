#include "algebra/interpolation.hpp"

#include <algorithm>
#include <cmath>

namespace viscoheat {
namespace {

double monotone_slope(const std::vector<double>& xs, const std::vector<double>& ys, std::size_t n) {
  const auto secant = [&](std::size_t left) { return (ys[left + 1] - ys[left]) / (xs[left + 1] - xs[left]); };
  if (n == 0 || n + 1 == xs.size()) return secant(n == 0 ? 0 : n - 1);
  const double before = secant(n - 1), after = secant(n), h0 = xs[n] - xs[n - 1], h1 = xs[n + 1] - xs[n];
  if (std::isnan(before) || std::isnan(after)) return std::isnan(before) ? after : before;
  return before * after <= 0 ? 0 : 3 * (h0 + h1) / ((2 * h1 + h0) / before + (h1 + 2 * h0) / after);
}

}  // namespace

double monotone_cubic(const std::vector<double>& xs, const std::vector<double>& ys, double x) {
  if (xs.size() == 1) return ys[0];
  const std::size_t left = std::upper_bound(xs.begin() + 1, xs.end() - 1, x) - xs.begin() - 1;
  const double h = xs[left + 1] - xs[left], t = (x - xs[left]) / h, u = 1 - t;
  return u * u * ((1 + 2 * t) * ys[left] + t * h * monotone_slope(xs, ys, left)) +
         t * t * ((1 + 2 * u) * ys[left + 1] - u * h * monotone_slope(xs, ys, left + 1));
}

}  // namespace viscoheat
