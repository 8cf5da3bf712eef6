// Values from the command line that replace those of a device file or a stack file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace viscoheat {

/// `KEY=VALUE`, where the parts of KEY are joined by dots. A name in KEY may hold a dot or an equals sign itself, so
/// only the file shows where the parts end.
struct Override {
  std::string text;
};

Override parse_override(const std::string& text);

/// Takes the name of an entry of this `kind`, or else its number from 1, off the start of `key`, with the dot that
/// follows. Returns its index. Of the names that fit, the longest counts.
std::size_t take_entry(std::string_view& key, const std::vector<std::string>& names, const std::string& kind);

}  // namespace viscoheat
