#include "sparse/sparse_solver.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/error.hpp"
#include "sparse/signed_cholesky.hpp"

namespace viscoheat::sparse {
namespace {

template <typename Matrix>
Eigen::VectorXd roots_of_diagonal(const Matrix& matrix) {
  Eigen::VectorXd roots(matrix.cols());
  for (long n = 0; n < roots.size(); ++n) {
    roots[n] = std::sqrt(std::abs(matrix.coeff(n, n)));
    if (!std::isnormal(roots[n])) fail_singular_system();
  }
  return roots;
}

template <typename Matrix>
Eigen::VectorXd scale_diagonal(Matrix& matrix) {
  Eigen::VectorXd scale = roots_of_diagonal(matrix);
  for (double& factor : scale) factor = 1 / factor;
  for (long column = 0; column < matrix.cols(); ++column)
    for (typename Matrix::InnerIterator entry(matrix, column); entry; ++entry)
      entry.valueRef() *= scale[entry.row()] * scale[column];
  return scale;
}

template <typename Scalar>
Factorised<Scalar> factorised(Eigen::SparseMatrix<Scalar>& upper) {
  using Vector = Eigen::VectorX<Scalar>;
  if (upper.rows() == 0) return [](const Vector& right) { return right; };
  upper.makeCompressed();
  const Eigen::VectorXd scale = scale_diagonal(upper);
  const auto factors = std::make_shared<const SignedCholesky<Scalar>>(upper);
  if (factors->singular()) fail_singular_system();
  const auto scaled = [scale](Vector values) {
    for (long n = 0; n < values.size(); ++n) values[n] *= scale[n];
    return values;
  };
  return [=](const Vector& right) { return scaled(factors->solve(scaled(right))); };
}

}  // namespace

void fail_singular_system() {
  fail("the equations have no unique solution: nothing fixes the temperature or resists the flow");
}

Sparse from_entries(const std::vector<Eigen::Triplet<double>>& entries, long rows, long columns) {
  Sparse matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Eigen::VectorXcd joined(const Eigen::VectorXd& real, const Eigen::VectorXd& imaginary) {
  Eigen::VectorXcd whole(real.size());
  for (long n = 0; n < whole.size(); ++n) whole[n] = {real[n], imaginary[n]};
  return whole;
}

Eigen::VectorXd root_diagonal(const Sparse& matrix) { return roots_of_diagonal(matrix); }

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

Factorised<double> factorise(Sparse upper) { return factorised(upper); }

Factorised<std::complex<double>> factorise(const Sparse& real, const Sparse& imaginary) {
  using Complex = std::complex<double>;
  Eigen::SparseMatrix<Complex> upper = real.cast<Complex>() + Complex(0, 1) * imaginary.cast<Complex>();
  return factorised(upper);
}

}  // namespace viscoheat::sparse
