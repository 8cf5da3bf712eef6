#include "algebra/tensor.hpp"

namespace viscoheat {

Matrix3 inverse_of(const Matrix3& matrix) { return matrix.inverse(); }

Vector3 lengths_of(const Matrix3& columns) {
  return {columns.col(0).norm(), columns.col(1).norm(), columns.col(2).norm()};
}

Tensor4 interleaved_product(const Matrix3& a, const Matrix3& b) {
  Tensor4 product;
  for (int i = 0; i < 3; ++i)
    for (int k = 0; k < 3; ++k) product.pairs.block<3, 3>(3 * i, 3 * k) = a(i, k) * b;
  return product;
}

Matrix3 rotated(const Matrix3& tensor, const Matrix3& rotation) { return rotation * tensor * rotation.transpose(); }

Tensor4 symmetric_in_derivatives(const Tensor4& eta) {
  Tensor4 mu;
  for (int i = 0; i < 3; ++i)
    for (int k = 0; k < 3; ++k) {
      const Matrix3 block = eta.pairs.block<3, 3>(3 * i, 3 * k);
      mu.pairs.block<3, 3>(3 * i, 3 * k) = (block + block.transpose()) / 2;
    }
  return mu;
}

Tensor4 rotated(const Tensor4& tensor, const Matrix3& rotation) {
  const Tensor4::Pairs turn = interleaved_product(rotation, rotation).pairs;
  return {turn * tensor.pairs * turn.transpose()};
}

Matrix3 Tensor4::along(const Vector3& n) const {
  Matrix3 sum = Matrix3::Zero();
  for (int row = 0; row < 9; ++row)
    for (int column = 0; column < 9; ++column)
      sum(row / 3, column / 3) += pairs(row, column) * n[row % 3] * n[column % 3];
  return sum;
}

}  // namespace viscoheat
