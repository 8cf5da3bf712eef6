// A solution as a table and as a summary.
#pragma once

#include "solution/solution.hpp"
#include "text/table.hpp"

namespace viscoheat {

/// The values at the items of one place, with a row for each time or frequency and each item.
Table table_at(const Solution& solution, Output::Place place);

/// The first that the solution has of those of the cuts, the averages, the probes and the boundaries.
Table main_table(const Solution& solution);

std::string solution_summary(const Solution& solution);

}  // namespace viscoheat
