// Vector code that is written once and runs with the widest instructions that the processor has.
#pragma once

#include <cstdlib>
#include <cstring>
#include <new>
#include <vector>

#include "core/memory.hpp"

namespace viscoheat {

/// The doubles in the widest vector. Rows padded to a multiple of this suit every instruction set.
inline constexpr int max_simd_width = 8;

constexpr int simd_padded(int length) { return (length + max_simd_width - 1) / max_simd_width * max_simd_width; }

/// 8 with AVX-512, 4 with AVX2, else 2. The environment variable VISCOHEAT_SIMD_WIDTH can lower it.
int simd_width();

template <int Width>
struct Simd {
  static constexpr int width = Width;
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias in a template
  typedef double Vector __attribute__((vector_size(Width * sizeof(double))));

  static Vector load(const double* from) {
    Vector vector;
    std::memcpy(&vector, from, sizeof vector);
    return vector;
  }
  static void store(double* to, const Vector& vector) { std::memcpy(to, &vector, sizeof vector); }
  static double sum(const Vector& vector) {
    const auto* lanes = reinterpret_cast<const double*>(&vector);
    if constexpr (Width == 2) {
      return lanes[0] + lanes[1];
    } else {
      using Half = Simd<Width / 2>;
      return Half::sum(Half::load(lanes) + Half::load(lanes + Width / 2));
    }
  }
};

#ifdef __x86_64__
template <typename Body>
__attribute__((target("avx512f,avx512vl,fma"), flatten)) void run_with_avx512(const Body& body) {
  body(Simd<8>{});
}

template <typename Body>
__attribute__((target("avx2,fma"), flatten)) void run_with_avx2(const Body& body) {
  body(Simd<4>{});
}
#endif

/// Calls `body(Simd<simd_width()>{})`, with `body` and all that it calls compiled for those instructions.
template <typename Body>
void with_widest_simd(const Body& body) {
#ifdef __x86_64__
  if (simd_width() == 8) return run_with_avx512(body);
  if (simd_width() == 4) return run_with_avx2(body);
#endif
  body(Simd<2>{});
}

/// Starts arrays on a cache line, so that no padded row straddles one more than it must.
template <typename Value>
struct CacheLineAllocator {
  using value_type = Value;
  static constexpr std::align_val_t line{max_simd_width * sizeof(double)};
  Value* allocate(std::size_t count) {
    void* values = ::operator new(count * sizeof(Value), line);
    prefer_huge_pages(values, count * sizeof(Value));
    return static_cast<Value*>(values);
  }
  void deallocate(Value* values, std::size_t /*count*/) { ::operator delete(values, line); }
  bool operator==(const CacheLineAllocator&) const = default;
};

using AlignedDoubles = std::vector<double, CacheLineAllocator<double>>;

}  // namespace viscoheat
