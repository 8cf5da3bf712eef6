// The product of dense matrices whose size is not fixed, by BLAS.
//
// Eigen's own product compiles several algorithms anew for each pair of operand types, at half a second a pair. This
// one means the same, but returns a plain matrix. Overload resolution prefers it inside `viscoheat`.
#pragma once

#include <Eigen/Core>
#include <complex>

#include "core/small_matrices.hpp"

namespace viscoheat {

/// Where the entries of a matrix lie: entry (i, j) is at `i * down + j * across`.
template <typename Scalar>
struct MatrixView {
  const Scalar* entries;
  long rows, columns, down, across;
};

/// Writes left · right to `result`, column by column. The entries are real or complex doubles.
template <typename Scalar>
void multiply_into(Scalar* result, const MatrixView<Scalar>& left, const MatrixView<Scalar>& right);

/// The matrix itself if its entries lie in memory, as those of a block or a transpose do, or else its value.
template <typename Matrix>
decltype(auto) in_memory(const Matrix& matrix) {
  if constexpr ((Matrix::Flags & Eigen::DirectAccessBit) != 0)
    return matrix;
  else
    return typename Matrix::PlainObject(matrix);
}

template <typename Matrix>
MatrixView<typename Matrix::Scalar> view_of(const Matrix& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols(), matrix.rowStride(), matrix.colStride()};
}

template <DenseMatrix A, DenseMatrix B>
requires(std::is_same_v<typename A::Scalar, typename B::Scalar> && !(SmallMatrix<A> && SmallMatrix<B>)) auto operator*(
    const A& a, const B& b) {
  Eigen::Matrix<typename A::Scalar, A::RowsAtCompileTime, B::ColsAtCompileTime> product;
  product.resize(a.rows(), b.cols());
  multiply_into(product.data(), view_of(in_memory(a)), view_of(in_memory(b)));
  return product;
}

}  // namespace viscoheat
