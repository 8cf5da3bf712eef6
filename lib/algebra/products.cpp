#include "algebra/products.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "algebra/lapack.hpp"
#include "algebra/linear_algebra.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

void check_inner_sizes(long left, long right) {
  if (left != right) throw std::logic_error(fmt::format("a product joins {} columns with {} rows", left, right));
}

/// A matrix or its transpose, as a factor.
struct Factor {
  Factor(const MatrixRef& matrix, CBLAS_TRANSPOSE order)
      : entries(matrix.data()),
        order(order),
        rows(order == CblasTrans ? matrix.cols() : matrix.rows()),
        columns(order == CblasTrans ? matrix.rows() : matrix.cols()),
        stride(std::max(matrix.outerStride(), matrix.rows())) {}

  long down() const { return order == CblasTrans ? stride : 1; }
  long across() const { return order == CblasTrans ? 1 : stride; }

  const double* entries;
  CBLAS_TRANSPOSE order;
  long rows, columns, stride;
};

MatrixXd multiplied(const Factor& left, const Factor& right) {
  constexpr long worth_a_call = 200;  // multiplications
  check_inner_sizes(left.columns, right.rows);
  MatrixXd result(left.rows, right.columns);
  if (result.size() * left.columns <= worth_a_call) {
    for (long j = 0; j < result.cols(); ++j)
      for (long i = 0; i < result.rows(); ++i) {
        double sum = 0;
        for (long k = 0; k < left.columns; ++k)
          sum +=
              left.entries[i * left.down() + k * left.across()] * right.entries[k * right.down() + j * right.across()];
        result(i, j) = sum;
      }
  } else if (right.columns == 1) {  // dgemm would first copy the whole of `left`
    const bool turned = left.order == CblasTrans;
    result.setZero();
    cblas_dgemv(CblasColMajor, left.order, turned ? left.columns : left.rows, turned ? left.rows : left.columns, 1,
                left.entries, left.stride, right.entries, right.down(), 1, result.data(), 1);
  } else {
    cblas_dgemm(CblasColMajor, left.order, right.order, left.rows, right.columns, left.columns, 1, left.entries,
                left.stride, right.entries, right.stride, 0, result.data(), left.rows);
  }
  return result;
}

}  // namespace

MatrixXd product(const MatrixRef& left, const MatrixRef& right) {
  return multiplied({left, CblasNoTrans}, {right, CblasNoTrans});
}

MatrixXd overlaps(const MatrixRef& left, const MatrixRef& right) {
  return multiplied({left, CblasTrans}, {right, CblasNoTrans});
}

MatrixXd overlaps(const MatrixRef& left, const Eigen::VectorXd& weights, const MatrixRef& right) {
  check_inner_sizes(weights.size(), right.rows());
  return overlaps(left, scaled_rows(weights, right));
}

MatrixXd gram_of(const MatrixRef& columns, const Eigen::VectorXd& weights) {
  check_inner_sizes(weights.size(), columns.rows());
  constexpr long rows_in_cache = 512, rows_in_part = 64 * rows_in_cache;
  const long size = columns.cols();
  std::vector<MatrixXd> parts(columns.rows() / rows_in_part + 1, MatrixXd::Zero(size, size));
  parallel_for(size > 0 ? std::ssize(parts) : 0, [&](long part) {
    const long end = std::min(columns.rows(), (part + 1) * rows_in_part);
    for (long first = part * rows_in_part; first < end; first += rows_in_cache) {
      const long count = std::min(rows_in_cache, end - first);
      const MatrixXd rows = scaled_rows(weights.segment(first, count).cwiseSqrt(), columns.middleRows(first, count));
      cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, size, count, 1, rows.data(), count, 1, parts[part].data(),
                  size);
    }
  });
  MatrixXd gram = MatrixXd::Zero(size, size);
  for (const MatrixXd& part : parts) gram += part;
  for (long j = 0; j < size; ++j)
    for (long i = 0; i < j; ++i) gram(i, j) = gram(j, i);
  return gram;
}

MatrixXd outer_product(const MatrixRef& left, const MatrixRef& right) {
  return multiplied({left, CblasNoTrans}, {right, CblasTrans});
}

MatrixXd outer_square(const MatrixRef& matrix) {
  const Factor factor(matrix, CblasNoTrans);
  MatrixXd lower = MatrixXd::Zero(factor.rows, factor.rows);
  if (matrix.size() > 0)
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, factor.rows, factor.columns, 1, factor.entries, factor.stride,
                0, lower.data(), factor.rows);
  return lower.selfadjointView<Eigen::Lower>();
}

Eigen::MatrixXcd complex_product(const Eigen::MatrixXcd& left, const Eigen::MatrixXcd& right) {
  check_inner_sizes(left.cols(), right.rows());
  const std::complex<double> one = 1;
  Eigen::MatrixXcd result = Eigen::MatrixXcd::Zero(left.rows(), right.cols());
  if (left.size() > 0 && right.size() > 0)
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, left.rows(), right.cols(), left.cols(), &one, left.data(),
                left.rows(), right.data(), right.rows(), &one, result.data(), left.rows());
  return result;
}

MatrixXd repeated_scattering(const MatrixXd& kernel, const MatrixXd& gram) {
  MatrixXd loop = -product(kernel, gram);
  for (long n = 0; n < loop.rows(); ++n) loop(n, n) += 1;
  return solve_linear(std::move(loop), kernel);
}

}  // namespace viscoheat
