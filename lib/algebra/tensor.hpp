// Vectors and tensors in three dimensions.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>

namespace viscoheat {

using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;
using Vector3i = Eigen::Vector3i;
using Matrix3i = Eigen::Matrix3i;

/// These are compiled once, where Eigen's would be in each folder, and for each kind of argument.
Matrix3 inverse_of(const Matrix3& matrix);
Vector3 lengths_of(const Matrix3& columns);

/// A fourth-rank tensor, held as the matrix with rows 3i + j and columns 3k + l.
struct Tensor4 {
  using Pairs = Eigen::Matrix<double, 9, 9, Eigen::RowMajor>;
  Pairs pairs = Pairs::Zero();

  double& operator()(int i, int j, int k, int l) { return pairs(3 * i + j, 3 * k + l); }
  double operator()(int i, int j, int k, int l) const { return pairs(3 * i + j, 3 * k + l); }

  /// The matrix tensor(i, j, k, l) nʲ nˡ.
  Matrix3 along(const Vector3& n) const;
};

/// The tensor with components a(i,k) b(j,l). Its `pairs` for a = b = R rotate a flattened second-rank tensor.
Tensor4 interleaved_product(const Matrix3& a, const Matrix3& b);

/// The tensor of a body that has been turned by `rotation`.
Matrix3 rotated(const Matrix3& tensor, const Matrix3& rotation);
Tensor4 rotated(const Tensor4& tensor, const Matrix3& rotation);

/// μⁱʲᵏˡ = (ηⁱʲᵏˡ + ηⁱˡᵏʲ) / 2
Tensor4 symmetric_in_derivatives(const Tensor4& eta);

}  // namespace viscoheat
