// Coefficients with their errors, for any number of sizes, as CSV and for a terminal.
#pragma once

#include "text/table.hpp"
#include "transport/coefficients.hpp"

namespace viscoheat {

/// `material_table`, with a column for the error of each value. Several `sizes` (m) get a row each.
Table coefficient_table(const Coefficients& coefficients, const std::vector<double>& sizes);

/// The few columns that fit a terminal, with the digits that they deserve.
std::string coefficient_summary(const Coefficients& coefficients, const std::vector<double>& sizes);

}  // namespace viscoheat
