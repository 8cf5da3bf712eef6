// Iterative solution of a large system of several fields, preconditioned by CHOLMOD's factor of each field alone.
//
// With four fields, those factors need a quarter of the memory and a sixteenth of the work of the whole factor. They
// are exact, so the number of steps depends only on how strongly the fields are coupled, and not on the mesh.
#pragma once

#include "sparse/sparse_solver.hpp"

namespace viscoheat::fem {

/// `upper` is the upper triangle of a matrix that is negative on the unknowns of field 0 and positive on the others.
/// `fields` has the field of each unknown. Solutions have a relative error of about `tolerance`.
/// If the caller has its own `product` with the matrix, `upper` is freed before the factors take their memory.
Factorised<double> block_solver(Sparse upper, const std::vector<int>& fields, double tolerance,
                                std::function<Eigen::VectorXd(const Eigen::VectorXd&)> product = nullptr);

/// The same for `real` + i `imaginary`, which are both such matrices.
Factorised<std::complex<double>> block_solver(const Sparse& real, const Sparse& imaginary,
                                              const std::vector<int>& fields, double tolerance);

}  // namespace viscoheat::fem
