// What the tools that solve a device share: the options that describe it, and the ways out for its solution.
#pragma once

#include "cli/tool.hpp"
#include "device/device.hpp"
#include "solution/solution.hpp"

namespace viscoheat {

/// `--device`, `--set`, `--probe`, `--cut` and `--vtu`, followed by a tool's own options.
std::vector<Option> with_device_options(const std::vector<Option>& own);

/// The device that those options describe. Also fails if `--vtu` cannot be written, so that no work is lost.
Device device_from(const Options& options);

/// Writes the netCDF file, the CSV table or the summary, and the files of `--vtu`: all of them or none.
void emit_solution(const Tool& tool, const Device& device, const Solution& solution);

}  // namespace viscoheat
