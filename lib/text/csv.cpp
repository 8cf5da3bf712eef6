#include "text/csv.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_columns = 1000;

/// Without the empty cells at the end. Blanks as separators run together.
std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"')
      quoted = !quoted;
    else if (c != separator || quoted)
      cells.back() += c;
    else if (separator != ' ' || !cells.back().empty())
      cells.emplace_back();
    if (cells.size() > 20 * max_columns) break;
  }
  for (std::string& cell : cells)
    cell = std::string(trim(replace_all(replace_all(cell, "\u00a0", " "), "\u2212", "-")));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// A spreadsheet writes its errors as `#DIV/0!` or `#N/A`, and a number too wide for its cell as `###`.
bool is_comment(const std::string& cell) {
  const bool spreadsheet_error =
      cell.find_first_of(" abcdefghijklmnopqrstuvwxyz") == std::string::npos && cell.size() > 1;
  return cell.starts_with('#') && !spreadsheet_error;
}

/// The letters and powers of a unit: `W/(m² K)`, `W m-2 K-1` and `W_per_m2K` all give `wm2k`.
std::string bare_unit(std::string_view unit) {
  std::string bare = lower_case(unit);
  for (const auto& [from, to] : {std::pair{"\u00b5", "u"}, {"\u03bc", "u"}, {"²", "2"}, {"³", "3"}, {"per", ""}})
    bare = replace_all(bare, from, to);
  std::erase_if(bare, [](unsigned char c) { return std::isalnum(c) == 0 || c == '1'; });
  return bare;
}

bool ends_in_unit(std::string_view column, std::string_view unit) {
  for (auto at = column.find('_'); at != std::string_view::npos; at = column.find('_', at + 1))
    if (bare_unit(column.substr(at)) == bare_unit(unit)) return true;
  return false;
}

void drop_row_of_units(CsvTable& table) {
  if (table.rows.empty()) return;
  const CsvTable::Row& row = table.rows.front();
  const auto is_number = [](const std::string& cell) { return to_number(replace_all(cell, ",", ".")).has_value(); };
  if (std::any_of(row.cells.begin(), row.cells.end(), is_number)) return;
  for (std::size_t n = 0; n < row.cells.size(); ++n)
    if (const std::string& column = table.header[n]; column.find('_') != std::string::npos &&
                                                     !bare_unit(row.cells[n]).empty() &&
                                                     !ends_in_unit(column, row.cells[n]))
      fail("line {}: {} is neither a number nor the unit in the name of its column, {}. Give the values in that unit",
           row.line, excerpt(row.cells[n]), excerpt(column));
  table.rows.erase(table.rows.begin());
}

/// Decimal commas become points. A table with both could mean thousands by either.
void unify_decimal_marks(CsvTable& table) {
  const CsvTable::Row* with_point = nullptr;
  std::string with_comma;
  for (CsvTable::Row& row : table.rows)
    for (std::string& cell : row.cells) {
      const bool point = cell.find('.') != std::string::npos, comma = cell.find(',') != std::string::npos;
      if (!to_number(replace_all(replace_all(cell, ",", ""), ".", ""))) continue;
      if (point) with_point = &row;
      if (comma) with_comma = fmt::format("line {}: {}", row.line, excerpt(cell));
      if (with_point != nullptr && !with_comma.empty())
        fail(
            "{} has a comma, but line {} has a decimal point, so it is ambiguous: use one decimal mark and no "
            "separator of thousands",
            with_comma, with_point->line);
      if (comma) cell = replace_all(cell, ",", ".");
    }
}

}  // namespace

CsvTable parse_csv(std::string_view text, std::string_view key) {
  CsvTable table;
  char separator = 0;
  long number = 0;
  for (const std::string_view line : lines_of(text)) {
    ++number;
    if (separator == 0) {
      for (const char candidate : {',', ';', '\t', '|', ' '}) {
        const std::vector<std::string> cells =
            cells_of(lower_case(line.substr(line.starts_with('#') ? 1 : 0)), candidate);
        if (separator != 0 || cells.size() < 2 || std::count(cells.begin(), cells.end(), lower_case(key)) == 0)
          continue;
        if (line.starts_with('#') && candidate == ' ') continue;  // a comment that speaks of the column
        separator = candidate;
        table.header = cells;
      }
      if (table.header.size() > max_columns) fail("a table may have at most {} columns", max_columns);
      continue;
    }
    std::vector<std::string> cells = cells_of(line, separator);
    if (cells.empty() || is_comment(cells.front())) continue;
    if (cells.size() > table.header.size())
      fail("line {} has {} cells, but the header has {}. With decimal commas, separate the columns by semicolons",
           number, cells.size(), table.header.size());
    if (table.rows.size() == max_list_length) fail("a table may have at most {} rows", max_list_length);
    cells.resize(table.header.size());
    table.rows.push_back({number, std::move(cells)});
  }
  if (separator == 0) fail("no row is a header with the column {}", key);
  drop_row_of_units(table);
  unify_decimal_marks(table);
  return table;
}

}  // namespace viscoheat
