// Fourier sums over a lattice at any wavevector, for terms with C(−R) = C(R)ᵀ.
//
// Such a sum is Σ (C + Cᵀ) cos q·R + i (C − Cᵀ) sin q·R over one of each pair ±R. So a lower triangle is enough, and
// for many wavevectors the sum is two real matrix products. Both the harmonic and the third order are summed this way.
#pragma once

#include <complex>
#include <map>
#include <span>
#include <vector>

#include "algebra/simd.hpp"
#include "algebra/tensor.hpp"

namespace viscoheat {

/// Without the care for infinities that the operator takes.
inline std::complex<double> times(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// cos q·R and sin q·R, with a row for each wavevector and a column for each cell.
struct Phases {
  std::vector<double> cosines, sines;
};

class HalfLattice {
 public:
  /// Keeps those of the cells that are not below their opposite, once each.
  HalfLattice(const Matrix3& lattice, const std::vector<Vector3i>& cells);

  int size() const { return static_cast<int>(cells_.size()); }
  /// −1 for a cell that is not kept.
  int index_of(const Vector3i& cell) const;
  /// The factor on C ± Cᵀ: a half for R = 0, which has no partner.
  double share(int index) const { return cells_[index].isZero() ? 0.5 : 1; }

  void find_phases(std::span<const Vector3> wavevectors, Phases& phases) const;

 private:
  /// Cells that follow each other along z.
  struct Run {
    Vector3i first;
    int length;
  };

  Matrix3 lattice_;
  std::vector<Run> runs_;
  std::vector<Vector3i> cells_;  // sorted
  std::map<std::array<int, 3>, int> indices_;
  int reach_ = 0;
};

/// The coefficients of the cosines and of the sines, or their sums: rows of equal length, padded by `simd_padded`.
struct EvenAndOdd {
  EvenAndOdd() = default;
  EvenAndOdd(long rows, long used) : length(simd_padded(static_cast<int>(used))), even(rows * length), odd(even) {}

  int length = 0;
  AlignedDoubles even, odd;
};

/// Sums a row of `terms` for each cell into a row of `sums` for each row of the phases.
void sum_over_cells(const Phases& phases, const EvenAndOdd& terms, EvenAndOdd& sums);

}  // namespace viscoheat
