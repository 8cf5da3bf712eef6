// Floating-point rates on one thread.
#pragma once

#include <Eigen/Core>
#include <ctime>

#include "algebra/lapack.hpp"

/// Operations for each second of CPU time. `work` returns how many it did.
template <typename Work>
double rate_of(const Work& work) {
  const std::clock_t start = std::clock();
  const double flops = work();
  return flops * CLOCKS_PER_SEC / static_cast<double>(std::clock() - start);
}

inline double blas_rate() {
  constexpr int size = 2000;
  const Eigen::MatrixXd a = Eigen::MatrixXd::Random(size, size);
  Eigen::MatrixXd product = a;
  openblas_set_num_threads(1);
  return rate_of([&] {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, size, size, 1, a.data(), size, a.data(), size, 0,
                product.data(), size);
    return 2.0 * size * size * size;
  });
}
