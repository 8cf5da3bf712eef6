// Values from the command line that replace those of a device file.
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

}  // namespace viscoheat
