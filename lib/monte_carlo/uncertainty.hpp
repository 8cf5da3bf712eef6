// How far the κ, η and D of a sample may be from their converged values.
//
// An uncertainty is one standard deviation, added in squares to an estimate of each bias.
#pragma once

#include "monte_carlo/collisions/sampled_matrix.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// κ in the first three rows and columns, η in the next nine, and D in the last three.
using Transport = Eigen::Matrix<double, drive_components + 3, drive_components + 3>;

/// The component that is furthest from a goal. Its errors are relative.
struct Shortfall {
  std::string component;
  double temperature;
  double whole;
  double lasting;  // the part that more points would not lower
  bool diverges;   // ever longer waves add as much again
};

class Uncertainty {
 public:
  /// There is a solution for each block.
  Uncertainty(const ZoneSample& sample, double temperature, const std::vector<Block>& blocks,
              const std::vector<SampledMatrix::Solution>& solutions, const Projection& projection);

  /// D itself.
  Matrix3 dissipation() const { return value_.bottomRightCorner<3, 3>(); }
  SamplingError errors() const;
  /// Among the components that are wanted.
  Shortfall shortfall() const;

 private:
  double temperature_;
  Components wanted_;
  Transport value_, passing_, lasting_;  // the last two are the errors that fall with more points, and the others
  Transport growth_;                     // what the longest waves carry, over what the next do
};

}  // namespace viscoheat
