// Many small Hermitian eigenproblems at once, one in each lane of a vector.
//
// At a dozen rows LAPACK spends its time on calls and on branches. Here all lanes take the same steps: Householder's
// reduction to a tridiagonal matrix, then QL sweeps until the slowest lane has converged.
#pragma once

#include <array>

#include "algebra/simd.hpp"

namespace viscoheat {

/// Where an entry of a lower triangle is, if that is stored by rows.
constexpr long triangle_index(long row, long column) { return row * (row + 1) / 2 + column; }

/// The lower triangles of a series of matrices, `stride` apart.
struct PackedHermitians {
  double *real, *imaginary;
  long stride;
};

/// One thread's workspace, and its last results.
class HermitianLanes {
 public:
  explicit HermitianLanes(int size);

  /// Diagonalises `count` matrices. `changes` are three derivatives of each.
  void solve(long count, const PackedHermitians& matrices, const std::array<PackedHermitians, 3>& changes);

  /// The eigenvalues of a matrix, ascending.
  double* values(long matrix) { return &values_[matrix * size_]; }
  /// The three derivatives of each eigenvalue.
  double* slopes(long matrix) { return &slopes_[3 * matrix * size_]; }
  /// The unit eigenvectors: [eigenvalue][real, imaginary][component], the last padded with zeros by `simd_padded`.
  const double* vectors(long matrix) const { return &vectors_[2 * matrix * size_ * simd_padded(size_)]; }

 private:
  int size_;
  AlignedDoubles work_, values_, slopes_, vectors_;
};

}  // namespace viscoheat
