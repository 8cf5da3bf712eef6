#include "sparse/signed_cholesky.hpp"

#include <cholmod.h>

#include <algorithm>

#include "algebra/lapack.hpp"
#include "core/memory.hpp"
#include "sparse/cholmod_factor.hpp"

namespace viscoheat::sparse {
namespace {

/// target −= factor · source
template <typename Scalar>
void subtract_multiple(Scalar* target, Scalar factor, const Scalar* source, long count) {
  Eigen::VectorX<Scalar>::Map(target, count) -= factor * Eigen::VectorX<Scalar>::Map(source, count);
}

}  // namespace

template <typename Scalar>
SignedCholesky<Scalar>::SignedCholesky(const Matrix& upper) : signs_(upper.rows()) {
  analyse(upper);
  scatter(upper);
  for (const Supernode& node : nodes_) {
    factorise_panel(node);
    update_ancestors(node);
  }
  product_ = signed_top_ = std::vector<Scalar>();
}

template <typename Scalar>
void SignedCholesky<Scalar>::analyse(const Matrix& upper) {
  const CholmodFactor analysis(upper.cols(), upper.outerIndexPtr(), upper.innerIndexPtr());
  const cholmod_factor& factor = analysis.layout();
  const auto indices = [](const void* list) { return static_cast<const SuiteSparse_long*>(list); };
  const auto *columns = indices(factor.super), *first_rows = indices(factor.pi), *first_values = indices(factor.px);
  for (std::size_t n = 0; n < factor.nsuper; ++n) {
    nodes_.push_back(
        {columns[n], columns[n + 1] - columns[n], first_rows[n], first_rows[n + 1] - first_rows[n], first_values[n]});
    node_of_.resize(columns[n + 1], static_cast<int>(n));
  }
  order_.assign(indices(factor.Perm), indices(factor.Perm) + upper.rows());
  rows_.assign(indices(factor.s), indices(factor.s) + first_rows[factor.nsuper]);
  values_.resize(static_cast<long>(factor.xsize));
  prefer_huge_pages(values_.data(), factor.xsize * sizeof(Scalar));
  values_.setZero();
}

template <typename Scalar>
void SignedCholesky<Scalar>::scatter(const Matrix& upper) {
  std::vector<long> place(order_.size());
  for (long n = 0; n < upper.cols(); ++n) place[order_[n]] = n;
  for (long original = 0; original < upper.cols(); ++original)
    for (typename Matrix::InnerIterator entry(upper, original); entry; ++entry) {
      const auto [column, row] = std::minmax(place[original], place[entry.row()]);
      const Supernode& node = nodes_[node_of_[column]];
      const long* rows = rows_of(node);
      values_[start_of(node, column - node.first_column) + (std::lower_bound(rows, rows + node.rows, row) - rows)] =
          entry.value();
    }
}

/// result = keep · result − tall · S · (the first `count` rows of tall)ᵀ, where tall is the part of the node's panel
/// from the row `first` down, in its first `depth` columns.
template <typename Scalar>
void SignedCholesky<Scalar>::subtract_product(const Supernode& node, long first, long count, long depth, Scalar keep,
                                              Scalar* result, long stride) {
  const Scalar *tall = &values_[node.first_value + first], minus_one = -1;
  signed_top_.resize(std::max<std::size_t>(signed_top_.size(), count * depth));
  for (long k = 0; k < depth; ++k)
    for (long i = 0; i < count; ++i)
      signed_top_[k * count + i] = signs_[node.first_column + k] * tall[k * node.rows + i];
  if constexpr (std::is_same_v<Scalar, double>)
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, node.rows - first, count, depth, minus_one, tall, node.rows,
                signed_top_.data(), count, keep, result, stride);
  else
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasTrans, node.rows - first, count, depth, &minus_one, tall, node.rows,
                signed_top_.data(), count, &keep, result, stride);
}

template <typename Scalar>
void SignedCholesky<Scalar>::factorise_panel(const Supernode& node) {
  constexpr long strip = 12;
  double* signs = &signs_[node.first_column];
  for (long first = 0; first < node.columns; first += strip) {
    const long end = std::min(first + strip, node.columns);
    if (first > 0)
      subtract_product(node, first, end - first, first, 1, &values_[start_of(node, first) + first], node.rows);
    for (long j = first; j < end; ++j) {
      Scalar* column = &values_[start_of(node, j) + j];
      for (long k = first; k < j; ++k) {
        const Scalar* earlier = &values_[start_of(node, k) + j];
        subtract_multiple(column, signs[k] * earlier[0], earlier, node.rows - j);
      }
      signs[j] = std::copysign(1.0, std::real(column[0]));
      Vector::Map(column, node.rows - j) *= signs[j] / std::sqrt(signs[j] * column[0]);
    }
  }
}

template <typename Scalar>
void SignedCholesky<Scalar>::update_ancestors(const Supernode& node) {
  constexpr long widest = 128;
  const long* rows = rows_of(node);
  std::vector<long> places(node.rows);
  for (long first = node.columns, end = first; first < node.rows; first = end) {
    const Supernode& target = nodes_[node_of_[rows[first]]];
    while (end < std::min(node.rows, first + widest) && rows[end] < target.first_column + target.columns) ++end;
    const long height = node.rows - first;
    product_.resize(std::max<std::size_t>(product_.size(), height * (end - first)));
    subtract_product(node, first, end - first, node.columns, 0, product_.data(), height);
    const long* target_rows = rows_of(target);
    for (long i = first, at = rows[first] - target.first_column; i < node.rows; places[i++] = at)
      while (target_rows[at] != rows[i]) ++at;
    for (long j = first; j < end; ++j) {
      Scalar* column = &values_[start_of(target, places[j])];
      for (long i = j; i < node.rows; ++i) column[places[i]] += product_[(j - first) * height + i - first];
    }
  }
}

template <typename Scalar>
Eigen::VectorX<Scalar> SignedCholesky<Scalar>::solve(const Vector& right) const {
  Vector x(right.size()), part(right.size()), solution(right.size());
  for (long n = 0; n < x.size(); ++n) x[n] = right[order_[n]];
  // Each supernode works on a dense copy of the unknowns in its rows.
  const auto sweep = [&](const Supernode& node, const auto& eliminate) {
    const long* rows = rows_of(node);
    for (long i = 0; i < node.rows; ++i) part[i] = x[rows[i]];
    eliminate();
    for (long i = 0; i < node.rows; ++i) x[rows[i]] = part[i];
  };
  for (const Supernode& node : nodes_)
    sweep(node, [&] {
      for (long j = 0; j < node.columns; ++j) {
        const Scalar* column = &values_[start_of(node, j) + j];
        subtract_multiple(part.data() + j + 1, part[j] /= column[0], column + 1, node.rows - j - 1);
      }
    });
  for (long n = 0; n < x.size(); ++n) x[n] *= signs_[n];
  for (auto node = nodes_.rbegin(); node != nodes_.rend(); ++node)
    sweep(*node, [&] {
      for (long j = node->columns - 1, below = node->rows - node->columns; j >= 0; --j, ++below) {
        const Scalar* column = &values_[start_of(*node, j) + j];
        part[j] = (part[j] - part.segment(j + 1, below).cwiseProduct(Vector::Map(column + 1, below)).sum()) / column[0];
      }
    });
  for (long n = 0; n < x.size(); ++n) solution[order_[n]] = x[n];
  return solution;
}

template class SignedCholesky<double>;
template class SignedCholesky<std::complex<double>>;

}  // namespace viscoheat::sparse
