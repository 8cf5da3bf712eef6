// A parallel loop from which exceptions can escape.
#pragma once

#include <atomic>
#include <exception>

namespace viscoheat {

/// Calls `body(n)` for each n in [0, count) on the OpenMP threads, handing out indices in order.
/// The exception of the lowest index that throws one is thrown on; later indices may then be skipped.
template <typename Body>
void parallel_for(long count, const Body& body) {
  std::exception_ptr failure;
  std::atomic<long> failed_at = count;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (long n = 0; n < count; ++n) {
    if (n > failed_at) continue;
    try {
      body(n);
    } catch (...) {
#pragma omp critical(parallel_for_failure)
      if (n < failed_at) {
        failed_at = n;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace viscoheat
