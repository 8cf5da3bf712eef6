// The paper's tables of coefficients.
#pragma once

#include <string>
#include <string_view>

namespace viscoheat {

/// As CSV, for `graphite`, `diamond` or `silicon`.
std::string_view published_table(const std::string& name);

}  // namespace viscoheat
