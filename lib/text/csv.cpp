#include "text/csv.hpp"

#include <algorithm>
#include <span>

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

void add_row(long line, std::vector<std::string> cells, CsvTable& table) {
  if (cells.empty() || is_comment(cells.front())) return;
  if (cells.size() > table.header.size())
    fail("line {} has {} cells, but the header has {}. With decimal commas, separate the columns by semicolons", line,
         cells.size(), table.header.size());
  if (table.rows.size() == max_list_length) fail("a table may have at most {} rows", max_list_length);
  cells.resize(table.header.size());
  table.rows.push_back({line, std::move(cells)});
}

bool starts_as_number(const std::string& cell) {
  const std::size_t digit = cell.find_first_not_of("+-.");
  return digit != std::string::npos && std::isdigit(static_cast<unsigned char>(cell[digit])) != 0 &&
         !cell.ends_with(',');
}

/// A row above the numbers, which may be written as a comment. Between blanks a name may have several words, so it
/// keeps what follows in brackets, and the words that one blank joins if there are then as many cells as `columns`.
std::vector<std::string> headings_of(std::string_view line, char separator, std::size_t columns) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of("#% ")));
  if (separator != ' ') return cells_of(line, separator);
  std::vector<std::string> wide = cells_of(replace_all(line, "  ", "\t"), '\t'), narrow;
  std::erase(wide, "");
  if (wide.size() == columns) return wide;
  long depth = 0;
  for (const std::string& word : cells_of(line, ' ')) {
    const auto is_bracketed = [](const std::string& cell) { return cell.starts_with('(') || cell.starts_with('['); };
    if (!narrow.empty() && (depth > 0 || (is_bracketed(word) && !is_bracketed(narrow.back()))))
      narrow.back() += " " + word;
    else
      narrow.push_back(word);
    for (const char c : word) depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
  }
  return narrow;
}

/// The header of the numbers that start in the line `first`, if one of the few rows above them is one.
std::optional<CsvTable::Row> header_above(std::span<const std::string_view> lines, long first, char separator,
                                          const std::function<Heading(const std::string&)>& judge) {
  constexpr std::size_t rows_searched = 5;
  const std::size_t columns = cells_of(lines[first], separator).size();
  std::vector<CsvTable::Row> rows;  // the nearest first
  for (long n = first - 1; n >= 0 && rows.size() < rows_searched; --n)
    if (auto cells = headings_of(lines[n], separator, columns); cells.size() > 1 && cells.size() <= max_columns)
      rows.push_back({n + 1, std::move(cells)});
  const auto count = [&](const CsvTable::Row& row, Heading kind) {
    return std::count_if(row.cells.begin(), row.cells.end(),
                         [&](const std::string& cell) { return judge(cell) == kind; });
  };
  // Between blanks, a title has names too, but seldom one word for each column.
  const auto merit = [&](const CsvTable::Row& row) {
    const long known = 3 * count(row, Heading::name) + count(row, Heading::unit);
    return std::pair(separator == ' ' && known > 0 && count(row, Heading::name) > 0 && row.cells.size() == columns,
                     known);
  };
  const auto best =
      std::max_element(rows.begin(), rows.end(), [&](const auto& a, const auto& b) { return merit(a) < merit(b); });
  if (best == rows.end() || merit(*best).second == 0) return std::nullopt;
  CsvTable::Row header = *best;
  if (separator == ' ' && header.cells.size() != columns)
    fail("line {} has {} cells, but the header has {}: separate the columns by commas or tabs", first + 1, columns,
         header.cells.size());
  if (best == rows.begin() || count(best[-1], Heading::unit) == 0) return header;
  const std::vector<std::string>& units = best[-1].cells;
  for (std::size_t n = 0; n < std::min(units.size(), header.cells.size()); ++n)
    if (!units[n].empty())
      header.cells[n] += units[n].find_first_of("([") == 0 ? " " + units[n] : " (" + units[n] + ")";
  return CsvTable::Row{best[-1].line, header.cells};
}

/// `1,234` may be a thousand and more, unless another number shows that the comma is a decimal mark.
void refuse_thousands(const CsvTable& table) {
  std::string doubtful;
  for (const CsvTable::Row& row : table.rows)
    for (const std::string& cell : row.cells) {
      const std::size_t comma = cell.find(',');
      if (comma == std::string::npos || !to_number(replace_all(cell, ",", "."))) continue;
      if (comma > 3 || cell.size() != comma + 4 || cell.starts_with('0') || !to_integer(cell.substr(comma + 1))) return;
      if (doubtful.empty()) doubtful = fmt::format("line {}: {}", row.line, excerpt(cell));
    }
  if (!doubtful.empty())
    fail("{} is ambiguous, since its comma may mark decimals or thousands: use a decimal point and no other mark",
         doubtful);
}

}  // namespace

CsvTable parse_free_csv(std::string_view text, const std::function<Heading(const std::string&)>& judge) {
  constexpr long most_lines_above = 500, most_attempts = 8;
  const std::vector<std::string_view> lines = lines_of(text);
  for (const char separator : {'\t', ';', '|', ',', ' '})
    for (long first = 0, attempts = 0;
         first < std::min(std::ssize(lines), most_lines_above) && attempts < most_attempts; ++first) {
      const std::vector<std::string> numbers = cells_of(lines[first], separator);
      if (std::count_if(numbers.begin(), numbers.end(), starts_as_number) < 2 || is_comment(numbers.front())) continue;
      ++attempts;
      const std::optional<CsvTable::Row> header = header_above(lines, first, separator, judge);
      if (!header) continue;
      CsvTable table{header->cells, {}};
      for (long n = header->line; n < std::ssize(lines); ++n) {
        std::vector<std::string> cells = cells_of(lines[n], separator);
        if (std::any_of(cells.begin(), cells.end(), starts_as_number) || (n > first && cells.size() > 1))
          add_row(n + 1, std::move(cells), table);
      }
      refuse_thousands(table);
      unify_decimal_marks(table);
      return table;
    }
  fail("there are no rows of numbers under a header that names their columns and units");
}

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
    add_row(number, cells_of(line, separator), table);
  }
  if (separator == 0) fail("no row is a header with the column {}", key);
  drop_row_of_units(table);
  unify_decimal_marks(table);
  return table;
}

}  // namespace viscoheat
