// Iterative solution of a large system of several fields, preconditioned by CHOLMOD's factor of each field alone.
//
// With four fields, those factors need a quarter of the memory and a sixteenth of the work of the whole factor, and
// half of that if three fields can share one. The number of steps depends only on how strongly the fields are coupled
// and how alike those are that share, and not on the mesh.
#pragma once

#include "sparse/sparse_solver.hpp"

namespace viscoheat::sparse {

struct Fields {
  std::vector<int> of_unknown;
  /// For each field, the first one whose equation has coefficients within a few times its own. Such fields share a
  /// factor, unless the walls leave them different unknowns.
  std::vector<int> first_alike;
};

/// `upper` is the upper triangle of a matrix that is negative on the unknowns of field 0 and positive on the others.
/// Solutions have a relative error of about `tolerance`.
/// If the caller has its own `product` with the matrix, `upper` is freed before the factors take their memory.
Factorised<double> block_solver(Sparse upper, const Fields& fields, double tolerance,
                                std::function<Eigen::VectorXd(const Eigen::VectorXd&)> product = nullptr);

/// The same for `real` + i `imaginary`, which are both such matrices.
Factorised<std::complex<double>> block_solver(const Sparse& real, const Sparse& imaginary, const Fields& fields,
                                              double tolerance);

}  // namespace viscoheat::sparse
