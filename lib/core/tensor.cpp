#include "core/tensor.hpp"

namespace viscoheat {

Tensor4 interleaved_product(const Matrix3& a, const Matrix3& b) {
  Tensor4 product;
  for (int i = 0; i < 3; ++i)
    for (int k = 0; k < 3; ++k) product.pairs.block<3, 3>(3 * i, 3 * k) = a(i, k) * b;
  return product;
}

Matrix3 rotated(const Matrix3& tensor, const Matrix3& rotation) { return rotation * tensor * rotation.transpose(); }

Tensor4 rotated(const Tensor4& tensor, const Matrix3& rotation) {
  const Tensor4::Pairs turn = interleaved_product(rotation, rotation).pairs;
  const Tensor4::Pairs half = turn.lazyProduct(tensor.pairs);
  return {half.lazyProduct(turn.transpose())};
}

}  // namespace viscoheat
