// The paper's tables of coefficients.
#pragma once

#include <string>

namespace viscoheat {

/// As CSV, for `graphite`, `diamond` or `silicon` in any case. Fails for another name.
std::string published_table(const std::string& name);

}  // namespace viscoheat
