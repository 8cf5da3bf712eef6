#include "core/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <memory>

#include "core/control_group.hpp"

namespace viscoheat {
namespace {

constexpr double no_memory_limit = std::numeric_limits<double>::infinity();

double address_space_left() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return no_memory_limit;
  return std::max(0.0, static_cast<double>(limit.rlim_cur) - 1024 * kernel_figure("/proc/self/status", "VmSize:"));
}

}  // namespace

void prefer_huge_pages(void* start, std::size_t bytes) {
  if (std::align(sysconf(_SC_PAGESIZE), 1 << 21, start, bytes) != nullptr)
    madvise(start, bytes & ~std::size_t{0xFFFF}, MADV_HUGEPAGE);
}

void reduce_page_faults() {
#ifdef __GLIBC__
  constexpr int heap = 256 << 20, largest_from_heap = 32 << 20;
  if (address_space_left() < no_memory_limit) return;
  mallopt(M_MMAP_THRESHOLD, largest_from_heap);
  mallopt(M_TRIM_THRESHOLD, 2 * heap);
  mallopt(M_TOP_PAD, heap);
  void* growth = std::malloc(largest_from_heap / 2);  // the padding follows this block
  prefer_huge_pages(growth, heap);
  std::free(growth);
  mallopt(M_TOP_PAD, 1 << 20);
#endif
}

double available_memory() {
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min({physical, 1024 * kernel_figure("/proc/meminfo", "MemAvailable:"), control_group_allowance().memory,
                   address_space_left()});
}

}  // namespace viscoheat
