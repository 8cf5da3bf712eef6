// device_solvers COEFFICIENTS DEVICE GMSH_TWIN: our own sparse factorisation and mesher beside Debian's libraries.
// The matrix is that of a steady device at a tolerance of 1e-6. Each time is the least of a few runs.
#include <cholmod.h>
#include <dmumps_c.h>
#include <umfpack.h>

#include <chrono>
#include <ctime>
#include <mutex>
#include <thread>

#include "algebra/lapack.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "device/device_file.hpp"
#include "transport/coefficients_file.hpp"
#include "vhe/adapt.hpp"

using namespace viscoheat;
using Eigen::VectorXd;

namespace {

using Solve = std::function<VectorXd(VectorXd)>;

/// MUMPS keeps its state in global variables, so only one thread may be inside it.
std::mutex mumps_lock;

/// `ordering` is MUMPS's ICNTL(7). It is told not to pivot, which is its fastest way.
Solve by_mumps(const Sparse& upper, int ordering) {
  struct State {
    DMUMPS_STRUC_C id{};
    std::vector<int> rows, columns;
    void run(int job) {
      const std::scoped_lock alone(mumps_lock);
      id.job = job;
      dmumps_c(&id);
      if (id.info[0] < 0) fail("MUMPS gives the error {}", id.info[0]);
    }
    ~State() {
      const std::scoped_lock alone(mumps_lock);
      id.job = -2;
      dmumps_c(&id);
    }
  };
  const auto state = std::make_shared<State>();
  DMUMPS_STRUC_C& id = state->id;
  id.par = id.sym = 1;
  state->run(-1);
  for (int column = 0; column < upper.cols(); ++column)
    for (Sparse::InnerIterator entry(upper, column); entry; ++entry) {
      state->rows.push_back(static_cast<int>(entry.row()) + 1);
      state->columns.push_back(column + 1);
    }
  id.icntl[0] = id.icntl[1] = id.icntl[2] = id.icntl[3] = id.icntl[7] = 0;  // no messages, and no scaling
  id.icntl[6] = ordering;
  id.n = static_cast<int>(upper.rows());
  id.nnz = upper.nonZeros();
  id.irn = state->rows.data();
  id.jcn = state->columns.data();
  id.a = const_cast<double*>(upper.valuePtr());
  state->run(4);
  return [state](VectorXd right) {
    state->id.rhs = right.data();
    state->run(3);
    return right;
  };
}

/// Only CHOLMOD's simplicial L D Lᵀ takes a matrix that is not positive.
Solve by_cholmod(const Sparse& upper) {
  const std::shared_ptr<cholmod_common> common(new cholmod_common, [](cholmod_common* owned) {
    cholmod_finish(owned);
    delete owned;
  });
  cholmod_start(common.get());
  common->supernodal = CHOLMOD_SIMPLICIAL;
  cholmod_sparse matrix{};
  matrix.nrow = matrix.ncol = upper.rows();
  matrix.nzmax = upper.nonZeros();
  matrix.p = const_cast<int*>(upper.outerIndexPtr());
  matrix.i = const_cast<int*>(upper.innerIndexPtr());
  matrix.x = const_cast<double*>(upper.valuePtr());
  matrix.stype = matrix.sorted = matrix.packed = 1;
  matrix.xtype = CHOLMOD_REAL;
  const std::shared_ptr<cholmod_factor> factor(cholmod_analyze(&matrix, common.get()), [common](cholmod_factor* owned) {
    cholmod_free_factor(&owned, common.get());
  });
  cholmod_factorize(&matrix, factor.get(), common.get());
  return [=](VectorXd right) {
    const auto size = static_cast<std::size_t>(right.size());
    cholmod_dense view{size, 1, size, size, right.data(), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
    cholmod_dense* solution = cholmod_solve(CHOLMOD_A, factor.get(), &view, common.get());
    std::copy_n(static_cast<const double*>(solution->x), size, right.data());
    cholmod_free_dense(&solution, common.get());
    return right;
  };
}

Solve by_umfpack(const Sparse& upper) {
  const Sparse whole = upper.selfadjointView<Eigen::Upper>();
  const Sparse matrix = whole.transpose();  // which sorts it
  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_di_defaults(control.data());
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control[UMFPACK_IRSTEP] = 0;
  void *symbolic = nullptr, *numeric = nullptr;
  const auto size = static_cast<int>(matrix.rows());
  const int *starts = matrix.outerIndexPtr(), *rows = matrix.innerIndexPtr();
  umfpack_di_symbolic(size, size, starts, rows, matrix.valuePtr(), &symbolic, control.data(), nullptr);
  umfpack_di_numeric(starts, rows, matrix.valuePtr(), symbolic, &numeric, control.data(), nullptr);
  umfpack_di_free_symbolic(&symbolic);
  const std::shared_ptr<void> factors(numeric, [](void* owned) { umfpack_di_free_numeric(&owned); });
  return [=](const VectorXd& right) {
    VectorXd solution(right.size());
    umfpack_di_solve(UMFPACK_A, nullptr, nullptr, nullptr, solution.data(), right.data(), factors.get(), control.data(),
                     nullptr);
    return solution;
  };
}

constexpr int runs = 3, solves = 100;  // a transient makes about that many with one factor

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// The least time of a few runs, by the clock.
double wall_seconds(const std::function<void()>& job) {
  double least = INFINITY;
  for (int run = 0; run < runs; ++run) {
    const auto start = std::chrono::steady_clock::now();
    job();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) fail("give a coefficients file, a device file, and the same device with a Gmsh script");
  reduce_page_faults();
  openblas_set_num_threads(1);
  Reporter silent;
  const Device device = read_device(argv[2]);
  const DeviceEquations equations =
      equations_of(device, material_at(read_coefficients(netcdf::Reader(argv[1])), device.temperature), silent);
  const Solved solved = solve_adaptively(device, equations, {1e-6}, silent);
  const Problem problem(solved.space, device, equations.viscous);
  Sparse upper = sparse::reduced(problem.system().stiffness, problem.system().basis);
  const VectorXd scale = sparse::root_diagonal(upper).cwiseInverse();
  upper = scale.asDiagonal() * upper * scale.asDiagonal();
  const VectorXd right = VectorXd::Ones(upper.rows());

  const std::vector<std::pair<const char*, std::function<Solve()>>> solvers = {
      {"ours", [&]() -> Solve { return sparse::factorise(upper); }},
      {"MUMPS, ordered by AMD", [&] { return by_mumps(upper, 0); }},
      {"MUMPS, by its own choice", [&] { return by_mumps(upper, 7); }},
      {"CHOLMOD, simplicial", [&] { return by_cholmod(upper); }},
      {"UMFPACK", [&] { return by_umfpack(upper); }}};
  fmt::print("  {:<40} {:>12} {:>12} {:>16} {:>9}\n", fmt::format("{} unknowns", upper.rows()), "factor, ms",
             "solve, ms", "two at once, ms", "residual");
  for (const auto& [name, factorise] : solvers) {
    double factoring = INFINITY, solving = INFINITY, residual = 0;
    for (int run = 0; run < runs; ++run) {
      const double start = cpu_seconds();
      const Solve solve = factorise();
      const double middle = cpu_seconds();
      VectorXd solution;
      for (int n = 0; n < solves; ++n) solution = solve(right);
      solving = std::min(solving, (cpu_seconds() - middle) / solves);
      factoring = std::min(factoring, middle - start);
      residual = (sparse::symmetric_product(upper, solution) - right).norm() / right.norm();
    }
    // As in a map or a sweep over frequencies, where each thread factorises a matrix of its own.
    const double together = wall_seconds([make = factorise] {
      const std::jthread other(make);
      make();
    });
    fmt::print("  {:<40} {:>12.1f} {:>12.2f} {:>16.1f} {:>9.0e}\n", name, 1e3 * factoring, 1e3 * solving,
               1e3 * together, residual);
  }
  fmt::print("  {:<40} {:>12.1f}\n", "meshing by our own, ms", 1e3 * wall_seconds([&] { read_device(argv[2]); }));
  fmt::print("  {:<40} {:>12.1f}\n", "meshing by Gmsh, ms", 1e3 * wall_seconds([&] { read_device(argv[3]); }));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
