// Values from the command line that replace those of a device file or a stack file.
#pragma once

#include <string>
#include <vector>

namespace viscoheat {

struct Override {
  std::vector<std::string> path;  // tables, names or numbers of entries, and a key
  std::string value;
};

/// Reads `KEY=VALUE`, where the parts of KEY are joined by dots.
Override parse_override(const std::string& text);

/// The index of the entry of this `kind` that has the `wanted` name, or else that number from 1.
std::size_t entry_named(const std::vector<std::string>& names, const std::string& kind, const std::string& wanted);

}  // namespace viscoheat
