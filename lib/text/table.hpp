// A table of results, as CSV or as aligned text.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace viscoheat {

struct Table {
  using Cell = std::variant<double, std::string>;  // NaN is an empty cell
  std::vector<std::string> header;                 // with units, as in `kappa_W_per_mK`
  std::vector<std::vector<Cell>> rows;
};

/// A row for each pair of values, the second running fastest.
Table grid_table(const std::string& first_name, const std::vector<double>& first, const std::string& second_name,
                 const std::vector<double>& second);

/// RFC 4180, with ten digits. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string to_csv(const Table& table);

/// Undoes `to_csv` exactly, with the header as the first row. `parse_csv` would look for decimal commas and comments.
std::vector<std::vector<std::string>> cells_of_written_csv(std::string_view text);

/// Columns aligned for reading, with six digits.
std::string to_aligned_text(const Table& table);

}  // namespace viscoheat
