// The TOML file that describes a stack. man/viscoheat-stack.5.md has its keys.
#pragma once

#include <filesystem>

#include "core/reporter.hpp"
#include "stack/stack.hpp"
#include "toml/overrides.hpp"

namespace viscoheat {

inline constexpr std::size_t max_layers = 200, max_measurements = 50;

/// The stack of one measurement.
struct StackEntry {
  Stack stack;
  std::string file = {}, columns = {};  // empty if the stack file names no table
};

/// One for each [[measurement]], or just one. The file need not give the frequencies or times of a stack that has been
/// `measured`.
std::vector<StackEntry> parse_stacks(std::string_view text, const std::vector<Override>& overrides, bool measured,
                                     Reporter& reporter);
/// The tables' names count from the folder of the stack file.
std::vector<StackEntry> read_stacks(const std::filesystem::path& path, const std::vector<Override>& overrides,
                                    bool measured, Reporter& reporter);

}  // namespace viscoheat
