// Direct solution of symmetric sparse systems, by SuiteSparse.
#pragma once

#include <complex>
#include <functional>

#include "fem/space.hpp"

namespace viscoheat::fem {

/// Returns the solution for a right-hand side. It owns the factors.
template <typename Scalar>
using Factorised = std::function<Eigen::VectorX<Scalar>(const Eigen::VectorX<Scalar>&)>;

/// The upper triangle of basisᵀ · matrix · basis.
Sparse reduced(const Sparse& matrix, const Sparse& basis);

/// Factorises a matrix that is given by its upper triangle, after scaling its diagonal to ±1.
/// A real one must be quasi-definite: positive on some unknowns and negative on the rest. It then needs no pivots.
Factorised<double> factorise(Sparse upper);
Factorised<std::complex<double>> factorise(const Eigen::SparseMatrix<std::complex<double>>& upper);

}  // namespace viscoheat::fem
