// The third-order constants in reciprocal space, for one first mode and many second wavevectors.
//
// With q₃ = −q₁ − q₂ the phase of Φ(0i, R₂j, R₃k) is exp(−iq₁·R₃) exp(iq₂·Δ), where Δ = R₂ − R₃. So the sum over R₃
// is done once for each q₁, the first leg is contracted once for each band, and the sum over Δ is done one axis at
// a time. Along the last two axes ±Δ are paired into a cosine and a sine, which makes the factors real.
#pragma once

#include <span>
#include <vector>

#include "algebra/simd.hpp"
#include "algebra/small_product.hpp"
#include "scattering/cubic_layout.hpp"

namespace viscoheat {

/// One thread's workspace. A result is Φ(j, k) as a real and then an imaginary matrix, `matrix_length` apart.
class CubicTransform {
 public:
  explicit CubicTransform(const CubicLayout& layout);

  /// `polarisations` are those of all bands at that point, laid out as in `Polarisations`.
  void set_first_point(const Vector3& fractional, const double* polarisations);
  /// It is cheapest to take the bands in order.
  void set_first_band(int band);
  /// What that leaves for one Δ of the layout, in the form of a result.
  const double* term(long difference) const { return &contracted_[difference * result_length()]; }
  /// Sums over Δx for the plane `x` of the mesh, then over Δy for these lines in it.
  void set_lines(int x, std::span<const int> ys);
  /// The results at these points of the `line`-th of those lines, `result_length()` apart.
  const double* points(int line, std::span<const int> zs);

  int result_length() const { return 2 * layout_.matrix_length; }
  double flops() const { return flops_; }

 private:
  void contract_group(int group);
  void multiply(const ProductShape& shape, const double* left, const double* right, double* result);
  void evaluate(int axis, std::span<const int> coordinates, int length, const double* series, AlignedDoubles& result);

  const CubicLayout& layout_;
  const double* polarisations_ = nullptr;
  int group_ = -1;             // of consecutive first bands, one for each lane of the widest vector
  AlignedDoubles open_;        // [run][re, im][i, j, k]
  AlignedDoubles patches_;     // [band of the group][patch][re, im][j, k]
  AlignedDoubles contracted_;  // [Δ][re, im][j, k]
  AlignedDoubles plane_;       // [y function][z function][re, im][j, k]
  AlignedDoubles lines_, points_;
  std::vector<double> factors_;
  double flops_ = 0;
};

}  // namespace viscoheat
