// Printing no more digits than a number deserves.
#pragma once

#include <string>

#include "text/table.hpp"

namespace viscoheat {

/// The table with its numbers rounded to so many significant digits, but for its first `exact_columns`.
Table rounded(Table table, int digits, std::size_t exact_columns);

/// Such as `150 ± 4` or `(7.21 ± 0.13)e-04`. The uncertainty has one digit, or two if it starts with 1 or 2.
std::string with_uncertainty(double value, double uncertainty);

}  // namespace viscoheat
