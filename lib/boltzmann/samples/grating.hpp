// The decay of a thermal grating:  ė = −Ω e − k v o,  ȯ = −Ω o + k v e,  from e = θ⁰.
//
// The equations are projected on a rational Krylov space, with its even and odd parts apart. What remains is small
// enough to diagonalise, and gives the signal at every time.
#pragma once

#include <complex>

#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {

/// Σ weight · exp(−rate · t)
struct ExponentialSum {
  std::vector<std::complex<double>> rates, weights;

  double operator()(double time) const;
};

struct ExactGrating {
  ExponentialSum signal;
  ErrorBudget error;  // the most that the signal may be off at the times that were asked for
};

/// About how fast gratings along one direction change: by diffusion, or by free flight if that is slower.
class GratingPace {
 public:
  /// `conductivity` is that along the unit vector `direction`.
  GratingPace(const Phonons& phonons, double temperature, const Vector3& direction, double conductivity);

  double rate(double period) const;  // 1/s

 private:
  double diffusivity_;  // m²/s
  double speed_;        // the root mean square of the velocity along the grating, weighted by the specific heat
};

/// For a gas that keeps one axis, along which the grating lies.
ExactGrating exact_grating(const PhononGas& gas, const GratingPace& pace, double period,
                           const std::vector<double>& times, double tolerance);

}  // namespace viscoheat
