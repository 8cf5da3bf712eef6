#include "core/matrix_product.hpp"

#include <algorithm>
#include <optional>

#include "core/lapack.hpp"

namespace viscoheat {
namespace {

/// A matrix as BLAS takes it: stored by columns that are `stride` apart, or the transpose of such a one.
struct BlasLayout {
  CBLAS_TRANSPOSE order;
  long stride;
};

template <typename Scalar>
std::optional<BlasLayout> blas_layout(const MatrixView<Scalar>& matrix) {
  const auto [entries, rows, columns, down, across] = matrix;
  if ((down == 1 || rows == 1) && (across >= rows || columns == 1)) return {{CblasNoTrans, std::max(across, rows)}};
  if ((across == 1 || columns == 1) && (down >= columns || rows == 1)) return {{CblasTrans, std::max(down, columns)}};
  return std::nullopt;
}

void blas_product(double* result, const MatrixView<double>& left, BlasLayout of_left, const MatrixView<double>& right,
                  BlasLayout of_right) {
  const bool turned = of_left.order == CblasTrans;
  if (right.columns == 1 && right.down > 0) {  // dgemm would first copy the whole of `left`
    std::fill_n(result, left.rows, 0);
    cblas_dgemv(CblasColMajor, of_left.order, turned ? left.columns : left.rows, turned ? left.rows : left.columns, 1,
                left.entries, of_left.stride, right.entries, right.down, 1, result, 1);
    return;
  }
  cblas_dgemm(CblasColMajor, of_left.order, of_right.order, left.rows, right.columns, left.columns, 1, left.entries,
              of_left.stride, right.entries, of_right.stride, 0, result, left.rows);
}

void blas_product(std::complex<double>* result, const MatrixView<std::complex<double>>& left, BlasLayout of_left,
                  const MatrixView<std::complex<double>>& right, BlasLayout of_right) {
  const std::complex<double> one = 1, zero = 0;
  cblas_zgemm(CblasColMajor, of_left.order, of_right.order, left.rows, right.columns, left.columns, &one, left.entries,
              of_left.stride, right.entries, of_right.stride, &zero, result, left.rows);
}

}  // namespace

template <typename Scalar>
void multiply_into(Scalar* result, const MatrixView<Scalar>& left, const MatrixView<Scalar>& right) {
  constexpr long worth_a_call = 200;  // multiplications
  const std::optional<BlasLayout> of_left = blas_layout(left), of_right = blas_layout(right);
  if (left.rows * right.columns * left.columns > worth_a_call && of_left && of_right)
    return blas_product(result, left, *of_left, right, *of_right);
  for (long j = 0; j < right.columns; ++j)
    for (long i = 0; i < left.rows; ++i) {
      Scalar sum = 0;
      for (long k = 0; k < left.columns; ++k)
        sum += left.entries[i * left.down + k * left.across] * right.entries[k * right.down + j * right.across];
      result[i + j * left.rows] = sum;
    }
}

template void multiply_into(double*, const MatrixView<double>&, const MatrixView<double>&);
template void multiply_into(std::complex<double>*, const MatrixView<std::complex<double>>&,
                            const MatrixView<std::complex<double>>&);

}  // namespace viscoheat
