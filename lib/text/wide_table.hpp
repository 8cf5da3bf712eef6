// Tables that have a column for each value of something, as in `R (1 MHz)`, `R (2 MHz)`.
#pragma once

#include "text/column_header.hpp"
#include "text/csv.hpp"

namespace viscoheat {

/// The table with a row for each of those values, and a last column that holds them. If no header has a value of this
/// `measurable`, it stays as it is.
CsvTable with_row_for_each(const CsvTable& table, const Measurable& measurable);

}  // namespace viscoheat
