// Floating-point rates on one thread.
#pragma once

#include <ctime>

#include "algebra/simd.hpp"

/// Operations for each second of CPU time. `work` returns how many it did.
template <typename Work>
double rate_of(const Work& work) {
  const std::clock_t start = std::clock();
  const double flops = work();
  return flops * CLOCKS_PER_SEC / static_cast<double>(std::clock() - start);
}

/// Of multiplications and additions that wait for nothing, in the widest vectors: the most that a core can do.
inline double peak_rate() {
  constexpr long rounds = 200'000'000;
  constexpr int chains = 12;
  return rate_of([] {
    volatile double seen = 0.5;
    viscoheat::with_widest_simd([&]<typename Simd>(Simd) {
      const typename Simd::Vector factor = typename Simd::Vector{} + seen;
      typename Simd::Vector sums[chains];  // NOLINT(modernize-avoid-c-arrays): std::array drops the vector's attribute
      for (int n = 0; n < chains; ++n) sums[n] = factor * static_cast<double>(n);
      for (long round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
        for (auto& sum : sums) sum = sum * factor + factor;
      }
      for (const auto& sum : sums) seen = Simd::sum(sum);
    });
    return 2.0 * viscoheat::simd_width() * chains * rounds;
  });
}
