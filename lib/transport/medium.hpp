// A material as a sample of it conducts: with size effects, and in the form of true tensors.
#pragma once

#include <optional>

#include "transport/material.hpp"

namespace viscoheat {

/// Matthiessen's rule for one tensor component; free of poles where the two limits differ in sign.
double size_limited(double bulk, double ballistic);

/// The material with κ, μ and D of a sample or grain of this size in m. Fails if it lacks the ballistic values.
Material with_size_effects(Material material, double size);

/// The coefficients of  C ∂T/∂t + ∂_j (Gⁱʲ uⁱ − κʲˡ ∂_l T) = source  and
/// Aⁱᵏ ∂uᵏ/∂t + (Gⁱʲ/T̄) ∂_j T − μⁱʲᵏˡ ∂_j ∂_l uᵏ + Rⁱᵏ uᵏ = 0. Components that are not given are NaN.
struct Medium {
  double temperature;    // T̄, K
  double specific_heat;  // C, J/(m³ K)
  Matrix3 inertia;       // A, kg/m³
  Matrix3 coupling;      // G = W √(T̄AC), J/m³
  Matrix3 friction;      // R = √(AA) D, kg/(m³ s)
  Matrix3 conductivity;  // κ, W/(m K)
  Tensor4 viscosity;     // μ, Pa s

  /// The medium of a crystal that has been turned.
  Medium turned(const Matrix3& rotation) const;
  /// The first component that is not given along the first `dimension` axes, such as `conductivity zz`.
  std::optional<std::string> missing(int dimension) const;
  /// The medium with all components along later axes zero. Fails if one along the first is missing,
  /// or if the equations would not be elliptic and dissipative.
  Medium restricted(int dimension) const;
  /// Gᵀ R⁻¹ G / T̄ in W/(m K): what the drift carries far from walls. For a restricted medium.
  Matrix3 drift_conductivity(int dimension) const;
};

/// `size` is L_S in m; none for the bulk.
Medium medium_of(const Material& material, std::optional<double> size);

/// The least eigenvalue of the symmetric part of a tensor along the first `dimension` axes.
double least_eigenvalue(const Matrix3& tensor, int dimension);

}  // namespace viscoheat
