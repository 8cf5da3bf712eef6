#include "sparse/sparse_solver.hpp"

#include <umfpack.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "core/error.hpp"
#include "sparse/signed_cholesky.hpp"

namespace viscoheat::fem {
namespace {

template <typename Matrix>
Eigen::VectorXd scale_diagonal(Matrix& matrix) {
  Eigen::VectorXd scale =
      Eigen::VectorX<typename Matrix::Scalar>(matrix.diagonal()).cwiseAbs().cwiseSqrt().cwiseInverse();
  if (!scale.allFinite()) fail_singular_system();
  for (long column = 0; column < matrix.cols(); ++column)
    for (typename Matrix::InnerIterator entry(matrix, column); entry; ++entry)
      entry.valueRef() *= scale[entry.row()] * scale[column];
  return scale;
}

void check_umfpack(long status) {
  if (status == UMFPACK_ERROR_out_of_memory) throw std::bad_alloc();
  if (status != UMFPACK_OK) fail_singular_system();
}

}  // namespace

void fail_singular_system() {
  fail("the equations have no unique solution: nothing fixes the temperature or resists the flow");
}

Sparse sparse_from(const std::vector<Eigen::Triplet<double>>& entries, long rows, long columns) {
  Sparse matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Eigen::VectorXd equilibrate(Sparse& matrix) { return scale_diagonal(matrix); }

Eigen::VectorXd symmetric_product(const Sparse& upper, const Eigen::VectorXd& values) {
  Eigen::VectorXd product = Eigen::VectorXd::Zero(values.size());
  for (long column = 0; column < upper.cols(); ++column) {
    double sum = 0;
    const double value = values[column];
    for (Sparse::InnerIterator entry(upper, column); entry; ++entry) {
      sum += entry.value() * values[entry.row()];
      product[entry.row()] += entry.value() * value;
    }
    product[column] = sum;  // only later columns add to it
  }
  return product;
}

// Column by column into a dense accumulator. Most columns of the basis have one entry, so this is little more than a
// copy.
Sparse reduced(const Sparse& matrix, const Sparse& basis) {
  const Sparse by_rows = basis.transpose();
  Sparse upper(basis.cols(), basis.cols());
  upper.reserve(matrix.nonZeros() / 2 + matrix.rows());
  std::vector<double> sums(basis.cols());
  std::vector<long> last_seen(basis.cols(), -1), rows;
  for (long column = 0; column < basis.cols(); ++column, rows.clear()) {
    for (Sparse::InnerIterator right(basis, column); right; ++right)
      for (Sparse::InnerIterator entry(matrix, right.row()); entry; ++entry)
        for (Sparse::InnerIterator left(by_rows, entry.row()); left && left.row() <= column; ++left) {
          if (std::exchange(last_seen[left.row()], column) != column) rows.push_back(left.row());
          sums[left.row()] += left.value() * entry.value() * right.value();
        }
    if (!std::is_sorted(rows.begin(), rows.end())) std::sort(rows.begin(), rows.end());
    upper.startVec(column);
    for (const long row : rows) upper.insertBack(row, column) = std::exchange(sums[row], 0);
  }
  upper.finalize();
  return upper;
}

Factorised<double> factorise(Sparse upper) {
  if (upper.rows() == 0) return [](const Eigen::VectorXd& right) { return right; };
  upper.makeCompressed();
  const Eigen::VectorXd scale = equilibrate(upper);
  const auto factors = std::make_shared<const SignedCholesky>(upper);
  if (factors->singular()) fail_singular_system();
  return [=](const Eigen::VectorXd& right) -> Eigen::VectorXd {
    return scale.cwiseProduct(factors->solve(scale.cwiseProduct(right)));
  };
}

Factorised<std::complex<double>> factorise(const Eigen::SparseMatrix<std::complex<double>>& upper) {
  using Complex = std::complex<double>;
  Eigen::SparseMatrix<Complex, Eigen::ColMajor, SuiteSparse_long> matrix =
      Eigen::SparseMatrix<Complex>(upper.triangularView<Eigen::StrictlyUpper>().transpose()) + upper;
  const Eigen::VectorXd scale = scale_diagonal(matrix);
  const auto *columns = matrix.outerIndexPtr(), *rows = matrix.innerIndexPtr();
  const auto* values = reinterpret_cast<const double*>(matrix.valuePtr());
  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_zl_defaults(control.data());
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  control[UMFPACK_IRSTEP] = 0;

  void *symbolic = nullptr, *numeric = nullptr;
  check_umfpack(umfpack_zl_symbolic(matrix.rows(), matrix.cols(), columns, rows, values, nullptr, &symbolic,
                                    control.data(), nullptr));
  const long status = umfpack_zl_numeric(columns, rows, values, nullptr, symbolic, &numeric, control.data(), nullptr);
  umfpack_zl_free_symbolic(&symbolic);
  const std::shared_ptr<void> factors(numeric, [](void* owned) { umfpack_zl_free_numeric(&owned); });
  check_umfpack(status);
  return [=](const Eigen::VectorXcd& right) -> Eigen::VectorXcd {
    const Eigen::VectorXcd scaled = scale.asDiagonal() * right;
    Eigen::VectorXcd solution(right.size());
    check_umfpack(umfpack_zl_solve(
        UMFPACK_A, nullptr, nullptr, nullptr, nullptr, reinterpret_cast<double*>(solution.data()), nullptr,
        reinterpret_cast<const double*>(scaled.data()), nullptr, factors.get(), control.data(), nullptr));
    return scale.asDiagonal() * solution;
  };
}

}  // namespace viscoheat::fem
