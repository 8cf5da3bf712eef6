// The exact signal of a grating, in the bulk or in a membrane.
#pragma once

#include <functional>

#include "boltzmann/samples/grating.hpp"
#include "comparison/results.hpp"

namespace viscoheat {

inline constexpr int even_grating_times = 301;

struct GratingSignal {
  std::function<double(double)> at;  // any of the times that were asked for
  double dip;
  ErrorBudget error;
};

/// Those of one temperature. The request and the relaxons must outlive this.
class Gratings {
 public:
  Gratings(const Comparison& request, const Relaxons& relaxons, std::size_t row, const Matrix3& axes);

  GratingSignal solve(double period, const std::vector<double>& times) const;

 private:
  /// The amplitude over its first value, by time, and the most that it may be off.
  std::pair<std::map<double, double>, ErrorBudget> in_membrane(double period, std::vector<double> times) const;

  const Comparison& request_;
  const Relaxons& relaxons_;
  std::size_t row_;
  Matrix3 axes_;
  GratingPace pace_;
  std::optional<PhononGas> gas_;  // of the bulk
};

/// Times that follow each grating of a request until it has died.
std::vector<double> covering_times(const Comparison& request, const Relaxons& relaxons, const Matrix3& axes);

}  // namespace viscoheat
