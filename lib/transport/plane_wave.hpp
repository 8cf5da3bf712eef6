// Plane waves of the viscous heat equations, in any direction of any crystal.
#pragma once

#include <complex>

#include "transport/conduction.hpp"

namespace viscoheat {

/// A thermal grating that starts from rest: T(t)/T(0) = Σ weight · exp(−rate · t).
struct Grating {
  Eigen::Vector4cd rates, weights;

  double signal(double time) const;
  /// The slower of the two roots that carry most of the temperature: its decay rate plus i times its frequency.
  std::complex<double> leading_root() const;
};

class PlaneWaves {
 public:
  /// Uses as many axes as the medium gives, and fails if `direction` leaves them.
  PlaneWaves(const Medium& medium, const Vector3& direction, Conduction conduction = Conduction::total);

  /// The number of those axes.
  static int axes_for(const Medium& medium, const Vector3& direction);

  Grating grating(double period) const;

  /// τ_ss and v_ss of the damped wave equation that the bottom-up approach gives.
  double relaxation_time() const;
  double velocity() const;

  /// The shortest and longest period at which a grating oscillates; NaN if none does.
  std::pair<double, double> window() const;

 private:
  Grating grating_at(double wavenumber) const;

  // In the variables √C T and √(T̄A) u, where the coupling is skew.
  double diffusivity_;  // κ/C
  Vector3 coupling_;    // W
  Matrix3 viscosity_;   // μ/A
  Matrix3 friction_;    // D
  double effective_friction_;
};

}  // namespace viscoheat
