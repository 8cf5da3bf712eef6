#include "core/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <memory>
#include <string>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

constexpr double no_memory_limit = std::numeric_limits<double>::infinity();

/// The number that follows `key` in a file of the kernel, or the file's first word for an empty key.
double kernel_figure(const std::filesystem::path& path, std::string_view key = "") {
  std::ifstream file(path);
  std::string word;
  while (!key.empty() && file >> word && word != key) continue;
  return file >> word ? to_number(word).value_or(no_memory_limit) : no_memory_limit;
}

double control_group_limit() {
  double limit = no_memory_limit;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const auto fields = split(line, ':');
    if (fields.size() != 3 || !(fields[1].empty() || fields[1] == "memory")) continue;
    const bool unified = fields[1].empty();
    std::filesystem::path folder = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (const std::string_view level : split(fields[2], '/')) {
      folder /= level;
      limit = std::min(limit, kernel_figure(folder / (unified ? "memory.max" : "memory.limit_in_bytes")));
    }
  }
  return limit;
}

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
  char* before = static_cast<char*>(sbrk(0));
  void* volatile growth = std::malloc(largest_from_heap / 2);  // moves the end of the heap by the padding
  std::free(growth);
  prefer_huge_pages(before, static_cast<char*>(sbrk(0)) - before);
  mallopt(M_TOP_PAD, 1 << 20);
#endif
}

double available_memory() {
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(
      {physical, 1024 * kernel_figure("/proc/meminfo", "MemAvailable:"), control_group_limit(), address_space_left()});
}

}  // namespace viscoheat
