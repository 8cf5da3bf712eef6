#include "sparse/cholmod_factor.hpp"

#include <cholmod.h>
#include <omp.h>

#include <mutex>

namespace viscoheat::sparse {
namespace {

/// A matrix with the long indices that large factors need.
struct CholmodView {
  /// Without `values` it is a pattern.
  CholmodView(long size, const int* column_starts, const int* row_indices, const double* values)
      : starts(column_starts, column_starts + size + 1), rows(row_indices, row_indices + starts.back()) {
    matrix.nrow = matrix.ncol = size;
    matrix.nzmax = rows.size();
    matrix.p = starts.data();
    matrix.i = rows.data();
    matrix.x = const_cast<double*>(values);
    matrix.stype = matrix.sorted = matrix.packed = 1;
    matrix.itype = CHOLMOD_LONG;
    matrix.xtype = values == nullptr ? CHOLMOD_PATTERN : CHOLMOD_REAL;
  }

  std::vector<SuiteSparse_long> starts, rows;
  cholmod_sparse matrix{};
};

/// CHOLMOD's own choice of an ordering: AMD, and then METIS if that leaves much fill. METIS has one state for its
/// random numbers and its signal handlers, so threads take turns at it. They need not wait where AMD is enough.
cholmod_factor* analysed(cholmod_sparse& matrix, cholmod_common& common) {
  if (omp_in_parallel() != 0) {
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_AMD;
    cholmod_factor* factor = cholmod_l_analyze(&matrix, &common);
    if (factor == nullptr || common.fl < 500 * common.lnz || common.lnz < 5 * common.anz) return factor;
    cholmod_l_free_factor(&factor, &common);
    common.nmethods = 0;
  }
  static std::mutex turn;
  const std::lock_guard lock(turn);
  return cholmod_l_analyze(&matrix, &common);
}

}  // namespace

struct CholmodFactor::State {
  State() { cholmod_l_start(&common); }
  ~State() {
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
};

CholmodFactor::CholmodFactor(long size, const int* column_starts, const int* rows) : state_(std::make_unique<State>()) {
  state_->common.print = 0;
  state_->common.supernodal = CHOLMOD_SUPERNODAL;
  CholmodView view(size, column_starts, rows, nullptr);
  state_->factor = analysed(view.matrix, state_->common);
  if (state_->factor == nullptr) throw std::bad_alloc();
}

CholmodFactor::~CholmodFactor() = default;

const cholmod_factor& CholmodFactor::layout() const { return *state_->factor; }

bool CholmodFactor::factorise(const Sparse& upper) {
  CholmodView view(upper.cols(), upper.outerIndexPtr(), upper.innerIndexPtr(), upper.valuePtr());
  // CHOLMOD would start four threads, whatever the user has asked for.
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(omp_get_active_level());
  const bool done = cholmod_l_factorize(&view.matrix, state_->factor, &state_->common) != 0;
  omp_set_max_active_levels(levels);
  if (!done) throw std::bad_alloc();
  return state_->factor->minor == state_->factor->n;
}

Eigen::VectorXd CholmodFactor::solve(Eigen::VectorXd right) const {
  cholmod_dense view{};
  view.nrow = view.nzmax = view.d = right.size();
  view.ncol = 1;
  view.x = right.data();
  view.xtype = CHOLMOD_REAL;
  State own;  // a workspace for this thread
  cholmod_dense* solution = cholmod_l_solve(CHOLMOD_A, state_->factor, &view, &own.common);
  if (solution == nullptr) throw std::bad_alloc();
  std::copy_n(static_cast<const double*>(solution->x), right.size(), right.data());
  cholmod_l_free_dense(&solution, &own.common);
  return right;
}

}  // namespace viscoheat::sparse
