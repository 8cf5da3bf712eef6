// The second and third legs of the matrix elements of one triplet and one first band.
//
// The second leg is a matrix product, which takes most of the time from ten atoms on.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scattering/processes.hpp"

namespace viscoheat {

/// Three modes of an irreducible triplet, all taken as incoming. No temperature, isotope or smearing enters.
struct Element {
  double strength;  // |Φ|² / (ω₁ω₂ω₃), averaged over multiplets, times the triplet's weight / 6
  std::uint64_t second_point : 64 - 3 * band_bits;
  std::uint64_t band1 : band_bits, band2 : band_bits, band3 : band_bits;
};

/// One thread's workspace.
class Contraction {
 public:
  explicit Contraction(int bands);

  /// Sets the strength of each element to |Σ ε₂(j) Φ(j, k) ε₃(k)|². The elements are in the order of their second band.
  /// `second` and `third` are the polarisations of all bands at those two points, laid out as in `Polarisations`.
  void operator()(const double* real, const double* imaginary, const double* second, const double* third,
                  std::span<Element> elements);

  /// The floating-point operations so far, padding included.
  double flops() const { return flops_; }

 private:
  int bands_;
  std::vector<const double*> second_vectors_;  // ε₂ of the bands that the elements have
  AlignedDoubles half_contracted_;             // [that band][re, im][k]
  double flops_ = 0;
};

}  // namespace viscoheat
