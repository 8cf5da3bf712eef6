#include "algebra/small_product.hpp"

#include "algebra/simd.hpp"

namespace viscoheat {
namespace {

constexpr int tile_rows = 4;

/// A tile of the result, held in registers.
template <typename S, int Rows, int Vectors>
void product_tile(const ProductShape& shape, const double* left, const double* right, double* result) {
  const long terms = shape.terms, length = shape.length;
  typename S::Vector sums[Rows][Vectors] = {};
  for (long term = 0; term < terms; ++term, right += length) {
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      const auto factor = S::load(right + v * S::width);
#pragma GCC unroll 8
      for (int row = 0; row < Rows; ++row) sums[row][v] += left[row * terms + term] * factor;
    }
  }
#pragma GCC unroll 8
  for (int row = 0; row < Rows; ++row)
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) S::store(result + row * length + v * S::width, sums[row][v]);
}

/// All rows from `row` on, for a strip of columns: in tiles of `Rows`, and the rest in a smaller one.
template <typename S, int Rows, int Vectors>
void product_strip(const ProductShape& shape, long row, const double* left, const double* right, double* result) {
  for (; row + Rows <= shape.rows; row += Rows)
    product_tile<S, Rows, Vectors>(shape, left + row * shape.terms, right, result + row * shape.length);
  if constexpr (Rows > 1)
    if (row < shape.rows) product_strip<S, Rows - 1, Vectors>(shape, row, left, right, result);
}

/// All columns from `column` on, likewise.
template <typename S, int Vectors>
void product_columns(const ProductShape& shape, int column, const double* left, const double* right, double* result) {
  for (; column + Vectors * S::width <= shape.length; column += Vectors * S::width)
    product_strip<S, tile_rows, Vectors>(shape, 0, left, right + column, result + column);
  if constexpr (Vectors > 1)
    if (column < shape.length) product_columns<S, Vectors - 1>(shape, column, left, right, result);
}

}  // namespace

void small_product(const ProductShape& shape, const double* left, const double* right, double* result) {
  with_widest_simd([=](auto simd) {
    using S = decltype(simd);
    constexpr int vectors = S::width == 8 ? 5 : 2;  // what 32 or 16 registers hold
    product_columns<S, vectors>(shape, 0, left, right, result);
  });
}

}  // namespace viscoheat
