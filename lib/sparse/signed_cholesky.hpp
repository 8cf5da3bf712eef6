// A = L S Lᵀ with S = ±1, for a symmetric quasi-definite matrix. That needs no pivots, in any order.
//
// CHOLMOD orders the matrix and finds its supernodes. Its own dense kernels take positive matrices only, and
// UMFPACK's need twice the work and several times the memory, so the numbers are done here with BLAS.
#pragma once

#include "sparse/sparse_solver.hpp"

namespace viscoheat::fem {

class SignedCholesky {
 public:
  /// Takes the upper triangle, compressed.
  explicit SignedCholesky(const Sparse& upper);

  /// A pivot was zero, so that `solve` means nothing.
  bool singular() const { return !values_.allFinite(); }
  Eigen::VectorXd solve(const Eigen::VectorXd& right) const;

 private:
  /// Neighbouring columns of L with the same rows, stored as a dense panel. Its first rows are its own columns.
  struct Supernode {
    long first_column, columns, first_row, rows, first_value;
  };

  void analyse(const Sparse& upper);
  void scatter(const Sparse& upper);
  void factorise_panel(const Supernode& node);
  void update_ancestors(const Supernode& node);

  auto rows_of(const Supernode& node) const { return rows_.segment(node.first_row, node.rows); }
  auto panel_of(const Supernode& node) {
    return Eigen::MatrixXd::Map(&values_[node.first_value], node.rows, node.columns);
  }
  auto panel_of(const Supernode& node) const {
    return Eigen::MatrixXd::Map(&values_[node.first_value], node.rows, node.columns);
  }

  std::vector<Supernode> nodes_;
  Eigen::VectorX<long> order_, rows_;
  std::vector<int> node_of_;  // by column
  Eigen::VectorXd values_, signs_;
  std::vector<double> product_;
};

}  // namespace viscoheat::fem
