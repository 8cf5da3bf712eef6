// The one wrapper over CHOLMOD.
#pragma once

#include <memory>

#include "sparse/sparse_solver.hpp"

struct cholmod_factor_struct;

namespace viscoheat::sparse {

/// The Cholesky factor of a matrix that is given by its upper triangle, compressed.
class CholmodFactor {
 public:
  /// Orders the matrix and finds the supernodes of its factor. It does not compute the factor yet.
  /// Threads may each construct one together.
  CholmodFactor(long size, const int* column_starts, const int* rows);
  explicit CholmodFactor(const Sparse& upper)
      : CholmodFactor(upper.cols(), upper.outerIndexPtr(), upper.innerIndexPtr()) {}
  ~CholmodFactor();
  CholmodFactor(const CholmodFactor&) = delete;
  CholmodFactor& operator=(const CholmodFactor&) = delete;

  const cholmod_factor_struct& layout() const;

  /// Computes the factor on the calling thread. False if the matrix is not positive definite.
  bool factorise(const Sparse& upper);
  /// Threads may call this together.
  Eigen::VectorXd solve(Eigen::VectorXd right) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace viscoheat::sparse
