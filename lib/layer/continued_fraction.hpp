// Rational interpolation of complex values, which follows both broad steps and the sharp peaks of waves.
#pragma once

#include <vector>

#include "layer/ports.hpp"

namespace viscoheat {

/// Thiele's fraction  a₀ + (x − x₀)/(a₁ + (x − x₁)/(a₂ + …)).
class ContinuedFraction {
 public:
  /// Takes up the point that it misses most, until it misses none by more than `tolerance` of its value.
  ContinuedFraction(const std::vector<Complex>& points, const std::vector<Complex>& values, double tolerance);

  /// Without its last `dropped` terms, if it has that many to spare.
  Complex operator()(Complex x, long dropped = 0) const;

 private:
  std::vector<Complex> points_, terms_;
};

}  // namespace viscoheat
