// The third-order constants in reciprocal space, for one first mode and second wavevectors off any mesh.
//
// `CubicTransform` contracts the first leg. With q₂ = p − q₁/2 the terms of the remaining sum over Δ have
// C(−Δ) = C(Δ)ᵀ, since the order of the other two legs does not matter, and so `HalfLattice` can take it.
#pragma once

#include "monte_carlo/modes/half_lattice.hpp"
#include "phonon/modes.hpp"
#include "scattering/cubic_transform.hpp"

namespace viscoheat {

/// One thread's workspace.
class PointTransform {
 public:
  PointTransform(const Structure& structure, const CubicLayout& layout);

  void set_first_point(const Vector3& q, const Modes& modes);
  /// The polarisation of a band there, laid out as in `Polarisations`.
  const double* polarisation(int band) const { return &polarisations_[2L * band * simd_padded(layout_.bands)]; }

  void set_second_points(std::span<const Vector3> wavevectors);
  /// Takes the sums for one first band and some of the second points.
  void sum(int band, std::span<const int> points);
  /// Φ(j, k) for the `n`-th of those, as a real and then an imaginary matrix, `matrix_length` apart.
  const double* matrix(long n);

 private:
  const EvenAndOdd& terms_of(int band);

  const Structure& structure_;
  const CubicLayout& layout_;
  HalfLattice differences_;
  CubicTransform first_leg_;
  Vector3 first_point_;
  AlignedDoubles polarisations_, matrix_;
  std::vector<std::pair<int, EvenAndOdd>> kept_terms_;  // of as many bands as memory allows, each with its band
  Phases phases_, chosen_phases_;
  EvenAndOdd sums_;  // a real and an imaginary triangle in a row
};

}  // namespace viscoheat
