#include "fem/sparse_solver.hpp"

#include <cholmod.h>
#include <umfpack.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "core/error.hpp"

namespace viscoheat::fem {
namespace {

/// From this many operations for each entry of the factor on, UMFPACK's dense kernels beat CHOLMOD's plain LDLᵀ,
/// though they do twice the work.
constexpr double dense_enough = 250;

[[noreturn]] void fail_singular_system() {
  fail("the equations have no unique solution: nothing fixes the temperature or resists the flow");
}

/// Scales the matrix on both sides, and returns the factors.
template <typename Matrix>
Eigen::VectorXd equilibrate(Matrix& matrix) {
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

template <typename Scalar>
Factorised<Scalar> by_umfpack(const Eigen::SparseMatrix<Scalar>& upper, const Eigen::VectorXd& scale) {
  constexpr bool real = std::is_same_v<Scalar, double>;
  using Wide = Eigen::SparseMatrix<Scalar, Eigen::ColMajor, SuiteSparse_long>;
  const Wide matrix =
      Eigen::SparseMatrix<Scalar>(upper.template triangularView<Eigen::StrictlyUpper>().transpose()) + upper;
  const auto *columns = matrix.outerIndexPtr(), *rows = matrix.innerIndexPtr();
  const auto* values = reinterpret_cast<const double*>(matrix.valuePtr());
  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_dl_defaults(control.data());
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
  control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-8;
  control[UMFPACK_IRSTEP] = 0;

  void *symbolic = nullptr, *numeric = nullptr;
  const long size = matrix.rows();
  check_umfpack(
      real ? umfpack_dl_symbolic(size, size, columns, rows, values, &symbolic, control.data(), nullptr)
           : umfpack_zl_symbolic(size, size, columns, rows, values, nullptr, &symbolic, control.data(), nullptr));
  const long status =
      real ? umfpack_dl_numeric(columns, rows, values, symbolic, &numeric, control.data(), nullptr)
           : umfpack_zl_numeric(columns, rows, values, nullptr, symbolic, &numeric, control.data(), nullptr);
  real ? umfpack_dl_free_symbolic(&symbolic) : umfpack_zl_free_symbolic(&symbolic);
  const std::shared_ptr<void> factors(
      numeric, [](void* owned) { real ? umfpack_dl_free_numeric(&owned) : umfpack_zl_free_numeric(&owned); });
  check_umfpack(status);
  return [=](const Eigen::VectorX<Scalar>& right) -> Eigen::VectorX<Scalar> {
    const Eigen::VectorX<Scalar> scaled = scale.asDiagonal() * right;
    Eigen::VectorX<Scalar> solution(size);
    const auto* b = reinterpret_cast<const double*>(scaled.data());
    auto* x = reinterpret_cast<double*>(solution.data());
    check_umfpack(
        real ? umfpack_dl_solve(UMFPACK_A, nullptr, nullptr, nullptr, x, b, factors.get(), control.data(), nullptr)
             : umfpack_zl_solve(UMFPACK_A, nullptr, nullptr, nullptr, nullptr, x, nullptr, b, nullptr, factors.get(),
                                control.data(), nullptr));
    return scale.asDiagonal() * solution;
  };
}

/// CHOLMOD's simplicial LDLᵀ.
class Ldlt {
 public:
  explicit Ldlt(Sparse& upper) {
    cholmod_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SIMPLICIAL;
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_AMD;
    matrix_.nrow = matrix_.ncol = upper.rows();
    matrix_.nzmax = upper.nonZeros();
    matrix_.p = upper.outerIndexPtr();
    matrix_.i = upper.innerIndexPtr();
    matrix_.x = upper.valuePtr();
    matrix_.stype = matrix_.sorted = matrix_.packed = 1;
    matrix_.xtype = CHOLMOD_REAL;
    factor_ = cholmod_analyze(&matrix_, &common_);
  }
  ~Ldlt() {
    cholmod_free_factor(&factor_, &common_);
    cholmod_finish(&common_);
  }
  Ldlt(const Ldlt&) = delete;
  Ldlt& operator=(const Ldlt&) = delete;

  bool suits() const { return factor_ != nullptr && common_.fl < dense_enough * common_.lnz; }

  /// The matrix that it was made with must still exist.
  void factorise() {
    cholmod_factorize(&matrix_, factor_, &common_);
    if (common_.status < CHOLMOD_OK) throw std::bad_alloc();
    if (factor_->minor < factor_->n) fail_singular_system();
  }

  Eigen::VectorXd solve(Eigen::VectorXd right) {
    const auto size = static_cast<std::size_t>(right.size());
    cholmod_dense dense{size, 1, size, size, right.data(), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
    cholmod_dense* solution = cholmod_solve(CHOLMOD_A, factor_, &dense, &common_);
    if (solution == nullptr) throw std::bad_alloc();
    right = Eigen::VectorXd::Map(static_cast<double*>(solution->x), right.size());
    cholmod_free_dense(&solution, &common_);
    return right;
  }

 private:
  cholmod_common common_{};
  cholmod_sparse matrix_{};
  cholmod_factor* factor_ = nullptr;
};

}  // namespace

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
  upper.makeCompressed();
  const Eigen::VectorXd scale = equilibrate(upper);
  const auto factors = std::make_shared<Ldlt>(upper);
  if (!factors->suits()) return by_umfpack(upper, scale);
  factors->factorise();
  return [=](const Eigen::VectorXd& right) -> Eigen::VectorXd {
    return scale.cwiseProduct(factors->solve(scale.cwiseProduct(right)));
  };
}

Factorised<std::complex<double>> factorise(const Eigen::SparseMatrix<std::complex<double>>& upper) {
  Eigen::SparseMatrix<std::complex<double>> scaled = upper;
  const Eigen::VectorXd scale = equilibrate(scaled);
  return by_umfpack(scaled, scale);
}

}  // namespace viscoheat::fem
