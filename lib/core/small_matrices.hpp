// Arithmetic on matrices whose size is fixed, such as Vector3 and Matrix3.
//
// Eigen's own operators return a new type for each kind of expression, and each such type costs the compiler about
// 50 ms. These mean the same, but return a plain matrix. Overload resolution prefers them inside `viscoheat`.
#pragma once

#include <Eigen/Core>
#include <type_traits>

namespace viscoheat {

template <typename Type>
inline constexpr bool is_plain_matrix = false;
template <typename Scalar, int... Layout>
inline constexpr bool is_plain_matrix<Eigen::Matrix<Scalar, Layout...>> = true;

/// An Eigen::Matrix, or an expression with such a value, as a column of one is. Arrays and diagonals do not count.
template <typename Type>
concept DenseMatrix = is_plain_matrix<typename Type::PlainObject> && requires(const Type& matrix) {
  matrix.eval();
};

template <typename Type>
concept SmallMatrix = DenseMatrix<Type> &&(Type::SizeAtCompileTime > 0);

/// Two of them with the same shape and the same kind of number.
template <typename A, typename B>
concept AlikeMatrices =
    SmallMatrix<A> && SmallMatrix<B> && std::is_same_v<typename A::Scalar, typename B::Scalar> &&
    int{A::RowsAtCompileTime} == B::RowsAtCompileTime&& int{A::ColsAtCompileTime} == B::ColsAtCompileTime;

/// A number that the entries can be multiplied by. A fraction must not be rounded to suit whole entries.
template <typename Number, typename Matrix>
concept FactorOf = SmallMatrix<Matrix> &&
    (std::is_integral_v<Number> || std::is_same_v<Number, typename Matrix::Scalar>);

/// Adds `sign` times each entry of `from` to `to`.
template <typename Target, typename Source>
inline void add_entries(Target& to, typename Source::Scalar sign, const Source& from) {
#pragma GCC unroll 4
  for (long column = 0; column < Source::ColsAtCompileTime; ++column)
#pragma GCC unroll 4
    for (long row = 0; row < Source::RowsAtCompileTime; ++row)
      to.coeffRef(row, column) += sign * from.coeff(row, column);
}

template <typename A, typename B>
requires AlikeMatrices<std::remove_reference_t<A>, B>
inline void operator+=(A&& a, const B& b) { add_entries(a, 1, b.eval()); }

template <typename A, typename B>
requires AlikeMatrices<std::remove_reference_t<A>, B>
inline void operator-=(A&& a, const B& b) { add_entries(a, -1, b.eval()); }

template <typename A, typename B>
requires AlikeMatrices<A, B>
inline typename A::PlainObject operator+(const A& a, const B& b) {
  typename A::PlainObject sum = a;
  sum += b;
  return sum;
}

template <typename A, typename B>
requires AlikeMatrices<A, B>
inline typename A::PlainObject operator-(const A& a, const B& b) {
  typename A::PlainObject difference = a;
  difference -= b;
  return difference;
}

template <typename A, FactorOf<A> Number>
inline typename A::PlainObject operator*(const A& a, const Number& factor) {
  typename A::PlainObject product = a;
#pragma GCC unroll 4
  for (long n = 0; n < A::SizeAtCompileTime; ++n) product.coeffRef(n) *= static_cast<typename A::Scalar>(factor);
  return product;
}

template <typename A, FactorOf<A> Number>
inline typename A::PlainObject operator*(const Number& factor, const A& a) {
  return a * factor;
}

template <typename A, FactorOf<A> Number>
inline typename A::PlainObject operator/(const A& a, const Number& divisor) {
  typename A::PlainObject quotient = a;
#pragma GCC unroll 4
  for (long n = 0; n < A::SizeAtCompileTime; ++n) quotient.coeffRef(n) /= static_cast<typename A::Scalar>(divisor);
  return quotient;
}

template <SmallMatrix A>
inline typename A::PlainObject operator-(const A& a) {
  return a * -1;
}

template <SmallMatrix A, SmallMatrix B>
requires std::is_same_v<typename A::Scalar, typename B::Scalar>
inline auto operator*(const A& a, const B& b) {
  static_assert(int{A::ColsAtCompileTime} == B::RowsAtCompileTime, "the sizes of a product must match");
  const auto& left = a.eval();
  const auto& right = b.eval();
  Eigen::Matrix<typename A::Scalar, A::RowsAtCompileTime, B::ColsAtCompileTime> product;
  for (long column = 0; column < B::ColsAtCompileTime; ++column)
#pragma GCC unroll 4
    for (long row = 0; row < A::RowsAtCompileTime; ++row) {
      typename A::Scalar sum = left.coeff(row, 0) * right.coeff(0, column);
#pragma GCC unroll 4
      for (long n = 1; n < A::ColsAtCompileTime; ++n) sum += left.coeff(row, n) * right.coeff(n, column);
      product.coeffRef(row, column) = sum;
    }
  return product;
}

}  // namespace viscoheat
