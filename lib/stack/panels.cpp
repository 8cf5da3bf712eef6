#include "stack/panels.hpp"

#include <map>
#include <utility>

#include "core/constants.hpp"
#include "core/parallel.hpp"

namespace viscoheat {

std::vector<WeightedPoint> panel_rule(const std::vector<WeightedPoint>& unit, const std::vector<double>& ends,
                                      double widest) {
  std::vector<WeightedPoint> points;
  for (std::size_t n = 1; n < ends.size(); ++n) {
    const double pieces = std::ceil((ends[n] - ends[n - 1]) / widest), width = (ends[n] - ends[n - 1]) / pieces;
    for (int piece = 0; piece < pieces; ++piece)
      for (const auto& [at, weight] : unit) points.push_back({ends[n - 1] + (piece + at) * width, weight * width});
  }
  return points;
}

std::vector<double> growing_ends(double low, double first, double ratio, double high) {
  std::vector<double> ends = {low};
  for (int n = 0; first * std::pow(ratio, n) < high; ++n) ends.push_back(first * std::pow(ratio, n));
  ends.push_back(high);
  return ends;
}

PanelSeries::PanelSeries(const std::function<Complex(double)>& function, const std::vector<double>& ends,
                         double tolerance) {
  constexpr int max_halvings = 6;
  std::array<std::array<double, terms>, terms> cosines{};
  for (int order = 0; order < terms; ++order)
    for (int n = 0; n < terms; ++n) cosines[order][n] = std::cos(pi * order * (n + 0.5) / terms);

  std::vector<std::pair<double, double>> open;
  for (std::size_t n = 1; n < ends.size(); ++n) open.emplace_back(ends[n - 1], ends[n]);
  std::map<double, Series> settled;  // by their lower ends
  double largest_integral = 0;
  for (int halvings = 0; !open.empty(); ++halvings) {
    std::vector<Complex> values(open.size() * terms);
    parallel_for(std::ssize(values), [&](long n) {
      const auto [low, high] = open[n / terms];
      values[n] = function((low + high + (high - low) * cosines[1][n % terms]) / 2);
    });
    std::vector<Series> found(open.size());
    for (std::size_t panel = 0; panel < open.size(); ++panel) {
      for (int order = 0; order < terms; ++order)
        for (int n = 0; n < terms; ++n)
          found[panel][order] += (order == 0 ? 1.0 : 2.0) / terms * cosines[order][n] * values[panel * terms + n];
      largest_integral =
          std::max(largest_integral, std::abs(found[panel][0]) * (open[panel].second - open[panel].first));
    }
    std::vector<std::pair<double, double>> halves;
    for (std::size_t panel = 0; panel < open.size(); ++panel) {
      const auto [low, high] = open[panel];
      const Series& series = found[panel];
      // Where the function has all but vanished, its own size is no measure.
      const double size = std::max(std::abs(series[0]) + std::abs(series[1]), 1e-3 * largest_integral / high);
      if (std::abs(series[terms - 1]) + std::abs(series[terms - 2]) > tolerance * size && halvings < max_halvings)
        halves.insert(halves.end(), {{low, (low + high) / 2}, {(low + high) / 2, high}});
      else
        settled[low] = series;
    }
    open = std::move(halves);
  }
  for (const auto& [low, series] : settled) {
    ends_.push_back(low);
    series_.push_back(series);
  }
  ends_.push_back(ends.back());
}

// Clenshaw's recurrence.
Complex PanelSeries::operator()(double x) const {
  const long panel = std::upper_bound(ends_.begin() + 1, ends_.end() - 1, x) - ends_.begin() - 1;
  const double place = (2 * x - ends_[panel] - ends_[panel + 1]) / (ends_[panel + 1] - ends_[panel]);
  Complex next = 0, after = 0;
  for (int order = terms - 1; order > 0; --order)
    after = std::exchange(next, series_[panel][order] + 2 * place * next - after);
  return series_[panel][0] + place * next - after;
}

}  // namespace viscoheat
