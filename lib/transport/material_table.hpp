// Materials as a table with the columns of the paper's. man/visc-coeffs.1.md has the rules.
#pragma once

#include <optional>
#include <string_view>

#include "core/reporter.hpp"
#include "text/table.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// The most that a CSV file of coefficients may hold.
inline constexpr std::size_t max_table_bytes = 64 << 20;

std::vector<Material> parse_material_table(std::string_view text, Reporter& reporter);

/// The table that `parse_material_table` reads back. With a `size` in m it has the effective values too.
Table material_table(const std::vector<Material>& materials, std::optional<double> size);

/// The values that the column `name` would have; NaN if it is not one of a coefficient.
std::vector<double> material_column(const std::vector<Material>& materials, std::string_view name);

/// The few columns that fit a terminal.
Table material_summary(const std::vector<Material>& materials, std::optional<double> size);

}  // namespace viscoheat
