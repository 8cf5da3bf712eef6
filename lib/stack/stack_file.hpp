// The TOML file that describes a stack. man/viscoheat-stack.5.md has its keys.
#pragma once

#include <filesystem>

#include "core/reporter.hpp"
#include "stack/stack.hpp"
#include "toml/overrides.hpp"

namespace viscoheat {

inline constexpr std::size_t max_layers = 200;

/// The file need not give the frequencies or times of a stack that has been `measured`.
Stack parse_stack(std::string_view text, const std::vector<Override>& overrides, bool measured, Reporter& reporter);
Stack read_stack(const std::filesystem::path& path, const std::vector<Override>& overrides, bool measured,
                 Reporter& reporter);

}  // namespace viscoheat
