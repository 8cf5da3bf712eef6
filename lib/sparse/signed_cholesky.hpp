// A = L S Lᵀ with S = ±1, for a symmetric quasi-definite matrix. That needs no pivots, in any order. Nor does a complex
// matrix whose real and imaginary parts are both such.
//
// CHOLMOD orders the matrix and finds its supernodes. Its own dense kernels take positive matrices only, so the numbers
// are done here with BLAS. tests/bench/device_solvers.cpp sets this beside libraries, on the paper's device:
//
// - MUMPS takes twice as long to solve, and a transient solves a hundred times for each factor. It also lets only one
//   thread in, so a sweep over frequencies would use one core.
// - CHOLMOD's simplicial factor cannot take the complex symmetric matrix of a periodic run.
// - UMFPACK takes three times as long.
#pragma once

#include "sparse/sparse_solver.hpp"

namespace viscoheat::sparse {

template <typename Scalar>
class SignedCholesky {
 public:
  using Matrix = Eigen::SparseMatrix<Scalar>;
  using Vector = Eigen::VectorX<Scalar>;

  /// Takes the upper triangle, compressed.
  explicit SignedCholesky(const Matrix& upper);

  /// A pivot was zero, so that `solve` means nothing.
  bool singular() const { return !values_.allFinite(); }
  Vector solve(const Vector& right) const;

 private:
  /// Neighbouring columns of L with the same rows, stored as a dense panel. Its first rows are its own columns.
  struct Supernode {
    long first_column, columns, first_row, rows, first_value;
  };

  void analyse(const Matrix& upper);
  void scatter(const Matrix& upper);
  void factorise_panel(const Supernode& node);
  void update_ancestors(const Supernode& node);

  void subtract_product(const Supernode& node, long first, long count, long depth, Scalar keep, Scalar* result,
                        long stride);

  const long* rows_of(const Supernode& node) const { return rows_.data() + node.first_row; }
  /// Where a column of a panel starts in `values_`.
  static long start_of(const Supernode& node, long column) { return node.first_value + column * node.rows; }

  std::vector<Supernode> nodes_;
  std::vector<long> order_, rows_;
  std::vector<int> node_of_;  // by column
  Vector values_;
  std::vector<double> signs_;
  std::vector<Scalar> product_, signed_top_;
};

}  // namespace viscoheat::sparse
