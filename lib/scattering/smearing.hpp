// The Gaussian that stands for the δ-function of energy, and the width that a mesh needs.
#pragma once

#include <cmath>

#include "core/constants.hpp"
#include "core/reporter.hpp"
#include "phonon/phonons.hpp"

namespace viscoheat {

/// A Gaussian of unit area, cut at four standard deviations.
struct Smearing {
  double width;  // the standard deviation σ, rad/s

  double window() const { return 4 * width; }
  bool reaches(double detuning) const { return std::abs(detuning) <= window(); }
  /// In s/rad, for a detuning that it reaches.
  double operator()(double detuning) const {
    const double inverse = 1 / width, ratio = detuning * inverse;
    return std::exp(-0.5 * ratio * ratio) * inverse * (std::numbers::inv_sqrtpi / std::numbers::sqrt2);
  }
};

/// The mean of v vᵀ over all modes, in m²/s².
Matrix3 mean_square_velocity(const Phonons& phonons);

/// The standard deviation of a mode's frequency across one step of the mesh, averaged over modes and directions.
/// `steps` has the mesh's steps as columns. A Gaussian of this width bridges the gaps between mesh points.
double automatic_smearing(const Matrix3& mean_square_velocity, const Matrix3& steps);

/// Fails if the smearing is so much narrower than the automatic one that the result would be noise,
/// and warns where it is doubtful: narrow for the mesh, or wide against k_B T.
void check_smearing(const Smearing& smearing, double automatic, double lowest_temperature, Reporter& reporter);

}  // namespace viscoheat
