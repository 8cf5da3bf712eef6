#include "core/control_group.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

double zero_if_missing(double figure) { return std::isfinite(figure) ? figure : 0; }

/// Cached files count as used, but the kernel gives them up before it ends a process.
double memory_left_in(const std::filesystem::path& group, bool unified) {
  double used = zero_if_missing(kernel_figure(group / (unified ? "memory.current" : "memory.usage_in_bytes")));
  for (const std::string cache : {"active_file", "inactive_file"})
    used -= zero_if_missing(kernel_figure(group / "memory.stat", unified ? cache : "total_" + cache));
  return std::max(0.0, kernel_figure(group / (unified ? "memory.max" : "memory.limit_in_bytes")) - std::max(used, 0.0));
}

/// The group may run for its quota in each period. No quota is written `max`, or −1.
double processors_in(const std::filesystem::path& group, bool unified) {
  double quota = 0, period = 0;
  if (unified) {
    std::ifstream(group / "cpu.max") >> quota >> period;
  } else {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

}  // namespace

double kernel_figure(const std::filesystem::path& path, std::string_view key) {
  std::ifstream file(path);
  std::string word;
  while (!key.empty() && file >> word && word != key) continue;
  return file >> word ? to_number(word).value_or(HUGE_VAL) : HUGE_VAL;
}

Allowance control_group_allowance(const std::filesystem::path& root) {
  Allowance least{HUGE_VAL, HUGE_VAL};
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const auto fields = split(line, ':');
    if (fields.size() != 3) continue;
    for (const std::string_view controller : split(fields[1], ',')) {
      const bool unified = controller.empty();
      std::filesystem::path group = root / "sys/fs/cgroup" / controller;
      for (const std::string_view level : split(fields[2], '/')) {
        group /= level;
        if (unified || controller == "memory") least.memory = std::min(least.memory, memory_left_in(group, unified));
        if (unified || controller == "cpu")
          least.processors = std::min(least.processors, processors_in(group, unified));
      }
    }
  }
  return least;
}

}  // namespace viscoheat
