// The result of pump-probe as a table, and in words.
#pragma once

#include "stack/stack_result.hpp"
#include "text/table.hpp"

namespace viscoheat {

/// A row for each value of each signal. What holds for a whole sweep or a whole fit is repeated in its rows.
Table stack_table(const StackResult& result);
/// The signals, their twins, their errors and their sensitivities, aligned.
std::string stack_summary(const StackResult& result);
/// The lines that tell of the fit, of the distance to the measurements and of the apparent conductivity.
std::vector<std::string> stack_findings(const StackResult& result);

}  // namespace viscoheat
