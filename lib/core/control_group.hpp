// What the control group of this process, which is a container or a batch job, leaves it.
#pragma once

#include <filesystem>
#include <string_view>

namespace viscoheat {

/// Both are infinite where there is no limit.
struct Allowance {
  double memory;      // bytes that are not yet in use
  double processors;  // may be a fraction
};

/// The tightest limits of the group and its ancestors, in either version of Linux's control groups.
/// `root` holds `proc` and `sys`.
Allowance control_group_allowance(const std::filesystem::path& root = "/");

/// The number that follows `key` in a file of the kernel, or the file's first word for an empty key.
/// Infinite if there is none.
double kernel_figure(const std::filesystem::path& path, std::string_view key = "");

}  // namespace viscoheat
