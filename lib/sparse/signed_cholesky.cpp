#include "sparse/signed_cholesky.hpp"

#include <cblas.h>
#include <cholmod.h>

#include <algorithm>

#include "core/memory.hpp"
#include "sparse/cholmod_factor.hpp"

namespace viscoheat::fem {
namespace {

using PanelView = Eigen::Ref<const Eigen::MatrixXd>;

/// result = keep · result − tall · diag(signs) · (the first `count` rows of tall)ᵀ
void subtract_signed_product(const PanelView& tall, long count, const Eigen::Ref<const Eigen::VectorXd>& signs,
                             double keep, double* result, long stride) {
  const Eigen::MatrixXd top = tall.topRows(count) * signs.asDiagonal();
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, tall.rows(), count, tall.cols(), -1, tall.data(),
              tall.outerStride(), top.data(), count, keep, result, stride);
}

}  // namespace

SignedCholesky::SignedCholesky(const Sparse& upper) : signs_(upper.rows()) {
  analyse(upper);
  scatter(upper);
  for (const Supernode& node : nodes_) {
    factorise_panel(node);
    update_ancestors(node);
  }
  product_ = {};
}

void SignedCholesky::analyse(const Sparse& upper) {
  using Indices = Eigen::VectorX<SuiteSparse_long>;
  const CholmodFactor analysis(upper);
  const cholmod_factor* factor = &analysis.layout();
  const auto* columns = static_cast<const SuiteSparse_long*>(factor->super);
  const auto *first_rows = static_cast<const SuiteSparse_long*>(factor->pi),
             *first_values = static_cast<const SuiteSparse_long*>(factor->px);
  for (std::size_t n = 0; n < factor->nsuper; ++n) {
    nodes_.push_back(
        {columns[n], columns[n + 1] - columns[n], first_rows[n], first_rows[n + 1] - first_rows[n], first_values[n]});
    node_of_.resize(columns[n + 1], static_cast<int>(n));
  }
  order_ = Indices::Map(static_cast<const SuiteSparse_long*>(factor->Perm), upper.rows());
  rows_ = Indices::Map(static_cast<const SuiteSparse_long*>(factor->s), first_rows[factor->nsuper]);
  values_.resize(static_cast<long>(factor->xsize));
  prefer_huge_pages(values_.data(), factor->xsize * sizeof(double));
  values_.setZero();
}

void SignedCholesky::scatter(const Sparse& upper) {
  Eigen::VectorX<long> place(order_.size());
  for (long n = 0; n < order_.size(); ++n) place[order_[n]] = n;
  for (long original = 0; original < upper.cols(); ++original)
    for (Sparse::InnerIterator entry(upper, original); entry; ++entry) {
      const auto [column, row] = std::minmax(place[original], place[entry.row()]);
      const Supernode& node = nodes_[node_of_[column]];
      const long* rows = &rows_[node.first_row];
      panel_of(node)(std::lower_bound(rows, rows + node.rows, row) - rows, column - node.first_column) = entry.value();
    }
}

void SignedCholesky::factorise_panel(const Supernode& node) {
  constexpr long strip = 12;
  auto panel = panel_of(node);
  auto signs = signs_.segment(node.first_column, node.columns);
  for (long first = 0; first < node.columns; first += strip) {
    const long end = std::min(first + strip, node.columns);
    if (first > 0)
      subtract_signed_product(panel.bottomLeftCorner(node.rows - first, first), end - first, signs.head(first), 1,
                              &panel(first, first), node.rows);
    for (long j = first; j < end; ++j) {
      auto column = panel.col(j).tail(node.rows - j);
      for (long k = first; k < j; ++k) column -= signs[k] * panel(j, k) * panel.col(k).tail(node.rows - j);
      signs[j] = std::copysign(1.0, column[0]);
      column *= signs[j] / std::sqrt(std::abs(column[0]));
    }
  }
}

void SignedCholesky::update_ancestors(const Supernode& node) {
  constexpr long widest = 128;
  const auto rows = rows_of(node);
  std::vector<long> places(node.rows);
  for (long first = node.columns, end = first; first < node.rows; first = end) {
    const Supernode& target = nodes_[node_of_[rows[first]]];
    while (end < std::min(node.rows, first + widest) && rows[end] < target.first_column + target.columns) ++end;
    const long height = node.rows - first;
    product_.resize(std::max<std::size_t>(product_.size(), height * (end - first)));
    subtract_signed_product(panel_of(node).bottomRows(height), end - first,
                            signs_.segment(node.first_column, node.columns), 0, product_.data(), height);
    const long* target_rows = &rows_[target.first_row];
    for (long i = first, at = rows[first] - target.first_column; i < node.rows; places[i++] = at)
      while (target_rows[at] != rows[i]) ++at;
    for (long j = first; j < end; ++j) {
      double* column = &panel_of(target)(0, places[j]);
      for (long i = j; i < node.rows; ++i) column[places[i]] += product_[(j - first) * height + i - first];
    }
  }
}

Eigen::VectorXd SignedCholesky::solve(const Eigen::VectorXd& right) const {
  Eigen::VectorXd x(right.size()), part(right.size()), solution(right.size());
  for (long n = 0; n < x.size(); ++n) x[n] = right[order_[n]];
  // Each supernode works on a dense copy of the unknowns in its rows.
  const auto sweep = [&](const Supernode& node, const auto& eliminate) {
    const auto rows = rows_of(node);
    for (long i = 0; i < node.rows; ++i) part[i] = x[rows[i]];
    eliminate(panel_of(node));
    for (long i = 0; i < node.rows; ++i) x[rows[i]] = part[i];
  };
  for (const Supernode& node : nodes_)
    sweep(node, [&](const auto& panel) {
      for (long j = 0, below = panel.rows() - 1; j < panel.cols(); ++j, --below)
        part.segment(j + 1, below) -= (part[j] /= panel(j, j)) * panel.col(j).tail(below);
    });
  x.array() *= signs_.array();
  for (std::size_t left = nodes_.size(); left > 0; --left)
    sweep(nodes_[left - 1], [&](const auto& panel) {
      for (long j = panel.cols() - 1, below = panel.rows() - panel.cols(); j >= 0; --j, ++below)
        part[j] = (part[j] - part.segment(j + 1, below).dot(panel.col(j).tail(below))) / panel(j, j);
    });
  for (long n = 0; n < x.size(); ++n) solution[order_[n]] = x[n];
  return solution;
}

}  // namespace viscoheat::fem
