#include "algebra/simd.hpp"

#include <algorithm>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

int processor_width() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl")) return 8;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 4;
#endif
  return 2;
}

}  // namespace

int simd_width() {
  static const int width = [] {
    const char* setting = std::getenv("VISCOHEAT_SIMD_WIDTH");
    const long wanted = to_integer(setting == nullptr ? "" : setting).value_or(max_simd_width);
    return std::min(processor_width(), wanted >= 8 ? 8 : wanted >= 4 ? 4 : 2);
  }();
  return width;
}

}  // namespace viscoheat
