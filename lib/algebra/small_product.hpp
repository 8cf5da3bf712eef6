// The matrix product under the three-phonon kernel and the sweep: few rows and columns on the left, long rows on the
// right. At these sizes a BLAS spends more time packing than multiplying.
#pragma once

namespace viscoheat {

struct ProductShape {
  int rows;    // of the result
  int terms;   // rows of the right factor
  int length;  // of a row of the right factor and of the result: a multiple of max_simd_width

  double flops() const { return 2.0 * rows * terms * length; }
};

/// result = left · right, all three contiguous with rows first.
void small_product(const ProductShape& shape, const double* left, const double* right, double* result);

}  // namespace viscoheat
