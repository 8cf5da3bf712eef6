// Integrals and interpolation over an axis that is cut into panels.
#pragma once

#include <functional>
#include <vector>

#include "algebra/gauss_rule.hpp"
#include "layer/ports.hpp"

namespace viscoheat {

/// The `unit` rule on each panel between ascending `ends`. Panels that are wider than `widest` are cut.
std::vector<WeightedPoint> panel_rule(const std::vector<WeightedPoint>& unit, const std::vector<double>& ends,
                                      double widest);

/// Zero or `low`, then steps by the factor `ratio` from `first` on, and `high`.
std::vector<double> growing_ends(double low, double first, double ratio, double high);

/// A smooth function as Chebyshev series on panels, which are halved until the series have converged.
class PanelSeries {
 public:
  /// `function` is called from several threads.
  PanelSeries(const std::function<Complex(double)>& function, const std::vector<double>& ends, double tolerance);

  Complex operator()(double x) const;
  const std::vector<double>& ends() const { return ends_; }

 private:
  static constexpr int terms = 14;
  using Series = std::array<Complex, terms>;

  std::vector<double> ends_;
  std::vector<Series> series_;
};

}  // namespace viscoheat
