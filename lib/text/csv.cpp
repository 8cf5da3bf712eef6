#include "text/csv.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_columns = 1000;
constexpr std::array separators = {'\t', ';', '|', ',', ' '};
using Judge = std::function<Heading(const std::string&)>;

struct TextRow {
  long line;
  std::string_view text;
  std::vector<std::string> cells;  // without the empty ones at the end
};

/// Where the quote that starts `text` is closed, if that is at the end of a cell. Otherwise quotes are plain text, as
/// in `2" wafer`. So are ditto marks.
std::optional<std::size_t> closing_quote(std::string_view text, std::string_view ends) {
  constexpr std::size_t none = std::string_view::npos;
  std::size_t close = text.starts_with('"') ? text.find('"', 1) : none;
  while (close != none && text.substr(close).starts_with("\"\"")) close = text.find('"', close + 2);
  if (close == none) return std::nullopt;
  const bool ends_cell = trim(text.substr(close + 1, text.find_first_of(ends, close) - close - 1)).empty();
  const bool dittos =
      ends.find(text[1]) != none && ends.find(text[close - 1]) != none && text.substr(0, close).find('\n') != none;
  return ends_cell && !dittos ? std::optional(close) : std::nullopt;
}

/// Takes a cell off the front of `text`, and leaves the separator or the end of the line.
std::string take_cell(std::string_view& text, char separator) {
  const std::string ends = separator == ' ' ? " \t\n" : std::string{separator, '\n'};
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(separator == ' ' ? " \t" : " ")));
  const std::optional<std::size_t> close = closing_quote(text, ends);
  const std::size_t end = text.find_first_of(ends, close.value_or(0));
  std::string cell = close ? replace_all(text.substr(1, *close - 1), "\"\"", "\"") : std::string(text.substr(0, end));
  text.remove_prefix(std::min(end, text.size()));
  for (const auto& [from, to] : {std::pair{"\u00a0", " "}, {"\u2212", "-"}, {"+/-", "±"}, {"+-", "±"}})
    if (cell.find(from) != std::string::npos) cell = replace_all(cell, from, to);
  return std::string(trim(cell));
}

/// Takes a row off the front of `text`. Blanks as separators run together.
std::vector<std::string> take_row(std::string_view& text, char separator) {
  std::vector<std::string> cells;
  for (std::size_t column = 0;; ++column) {
    if (std::string cell = take_cell(text, separator); !cell.empty() && cells.size() <= max_columns) {
      cells.resize(std::min(column, max_columns));
      cells.push_back(std::move(cell));
    }
    const bool last = text.empty() || text.front() == '\n';
    text.remove_prefix(text.empty() ? 0 : 1);
    if (last) return cells;
  }
}

std::vector<std::string> cells_of(std::string_view line, char separator) { return take_row(line, separator); }

/// Those that are not blank.
std::vector<TextRow> rows_of(std::string_view text, char separator) {
  std::vector<TextRow> rows;
  for (long line = 1; !text.empty();) {
    const std::string_view start = text;
    std::vector<std::string> cells = take_row(text, separator);
    const std::string_view taken = start.substr(0, start.size() - text.size());
    if (!cells.empty()) rows.push_back({line, taken, std::move(cells)});
    line += std::count(taken.begin(), taken.end(), '\n');
    if (rows.size() > 10 * max_list_length) fail("a table may have at most {} rows", max_list_length);
  }
  return rows;
}

long numbers_among(const std::vector<std::string>& cells) {
  return std::count_if(cells.begin(), cells.end(), [](const std::string& cell) {
    const std::size_t digit = cell.find_first_not_of("+-.<>~");
    return digit != std::string::npos && std::isdigit(static_cast<unsigned char>(cell[digit])) != 0 &&
           !cell.ends_with(',') && !cell.starts_with("1/");
  });
}

/// A spreadsheet writes its errors as `#DIV/0!` or `#N/A`, and a number too wide for its cell as `###`. A sample may be
/// called `#2 wafer`.
bool is_comment(const TextRow& row) {
  const std::string& cell = row.cells.front();
  const bool spreadsheet_error =
      cell.find_first_of(" abcdefghijklmnopqrstuvwxyz") == std::string::npos && cell.size() > 1;
  if (!cell.starts_with('#') || spreadsheet_error) return false;
  return std::isdigit(static_cast<unsigned char>(cell[1])) == 0 || to_number(cell.substr(1)) ||
         numbers_among(row.cells) < 2;
}

bool holds_data(const TextRow& row) { return !is_comment(row) && numbers_among(row.cells) > 1; }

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

/// Which of the rows above the numbers is their header: the best of the nearest few, or else the nearest that names
/// any.
std::optional<std::size_t> header_among(std::span<const TextRow> above, char separator, std::size_t columns,
                                        const Judge& judge) {
  constexpr int near_rows = 5, most_rows = 100;
  std::optional<std::size_t> header;
  std::pair<bool, long> best = {false, 0};
  int seen = 0;
  for (std::size_t n = above.size(); n-- > 0 && seen < (header ? near_rows : most_rows);) {
    const std::vector<std::string> cells = headings_of(above[n].text, separator, columns);
    if (cells.size() < 2) continue;
    if (cells.size() > max_columns) fail("a table may have at most {} columns", max_columns);
    long names = 0, units = 0;
    for (const std::string& cell : cells) {
      const Heading heading = judge(cell);
      names += heading == Heading::name ? 1 : 0;
      units += heading == Heading::unit ? 1 : 0;
    }
    // Between blanks, a title has names too, but seldom one word for each column.
    const std::pair merit(separator == ' ' && names > 0 && cells.size() == columns, 3 * names + units);
    if (merit > best && (seen < near_rows || names > 1)) std::tie(header, best) = std::pair(n, merit);
    ++seen;
  }
  return header;
}

/// Where a cell stands in its line, in characters.
struct CellExtent {
  std::size_t gap, start, point, end;  // the blanks before it, and the place of its decimal point
};

std::vector<CellExtent> extents_of(const TextRow& row) {
  std::vector<CellExtent> extents;
  std::size_t end = 0;
  for (std::string_view rest = row.text; extents.size() < row.cells.size();) {
    const std::size_t gap = rest.find_first_not_of(" \t"), start = end + gap;
    const char* const from = rest.data();
    const std::string cell = take_cell(rest, ' ');
    end += character_count({from, rest.data()});
    extents.push_back({gap, start, start + std::min(cell.find_first_of(".,"), cell.size()), end});
  }
  return extents;
}

/// Blanks cannot show an empty cell. A row with no wider gaps than a `full` one lacks its last cells. In any other,
/// each cell must be in line with one of the full row's: at its start, its decimal point or its end.
std::vector<std::string> placed_under(const TextRow& full, const TextRow& row) {
  const std::vector<CellExtent> own = extents_of(row), columns = extents_of(full);
  const auto no_wider = [](const CellExtent& a, const CellExtent& b) { return a.gap <= b.gap; };
  if (std::equal(own.begin(), own.end(), columns.begin(), no_wider)) return row.cells;
  const auto stands_apart = [](const CellExtent& one) { return one.gap > 1; };
  const bool aligned =
      row.text.find('\t') == std::string_view::npos && std::any_of(columns.begin() + 1, columns.end(), stands_apart);
  std::vector<std::string> cells(columns.size());
  for (std::size_t n = 0; n < own.size(); ++n) {
    const auto in_line = [&](const CellExtent& one) {
      return one.start == own[n].start || one.point == own[n].point || one.end == own[n].end;
    };
    const std::size_t column = std::find_if(columns.begin(), columns.end(), in_line) - columns.begin();
    if (!aligned || column == columns.size() || !cells[column].empty())
      fail("line {} has {} of {} cells, and it is not clear which are empty: write nan there, or use commas", row.line,
           own.size(), columns.size());
    cells[column] = row.cells[n];
  }
  return cells;
}

/// Two stray quotes would make one cell of the rows between them.
void refuse_rows_in_quotes(const TextRow& row, char separator) {
  const std::vector<std::string_view> lines = lines_of(trim(row.text));
  const auto is_a_row = [&](std::string_view line) {
    const std::vector<std::string> cells = cells_of(replace_all(line, "\"", "'"), separator);
    return cells.size() >= row.cells.size() && numbers_among(cells) > 1;
  };
  if (lines.size() > 1 && std::count_if(lines.begin(), lines.end(), is_a_row) > 1)
    fail("line {}: a quote is not closed before the next row of numbers: close it, or remove it", row.line);
}

/// `full` is the row of numbers that has the most cells.
CsvTable table_under(std::vector<std::string> header, std::span<const TextRow> rows, const TextRow& full,
                     char separator) {
  CsvTable table;
  table.header = std::move(header);
  const std::size_t columns = table.header.size();
  if (separator == ' ' && columns != full.cells.size())
    fail("line {} has {} cells, but the header has {}: separate the columns by commas or tabs", full.line,
         full.cells.size(), columns);
  for (const TextRow& row : rows) {
    const bool comment = is_comment(row), words = numbers_among(row.cells) == 0;
    refuse_rows_in_quotes(row, separator);
    if (table.rows.empty() && words) {
      std::vector<std::string> cells = headings_of(row.text, separator, columns);
      if (comment && cells.size() > columns) continue;
      cells.resize(columns);
      table.subheadings.push_back({row.line, std::move(cells), comment});
    } else if (!comment && !(words && row.cells.size() == 1)) {
      if (row.cells.size() > columns)
        fail("line {} has {} cells, but the header has {}. With decimal commas, separate the columns by semicolons",
             row.line, row.cells.size(), columns);
      if (table.rows.size() == max_list_length) fail("a table may have at most {} rows", max_list_length);
      table.rows.push_back(
          {row.line, separator == ' ' && row.cells.size() < columns ? placed_under(full, row) : row.cells});
      table.rows.back().cells.resize(columns);
    }
  }
  return table;
}

/// The numbers of a cell such as `1,5`, `5%` or `25.5 ± 1.3`, with whatever marks. None for any other cell.
std::vector<std::string> numerals_in(const std::string& cell) {
  const std::string parted = replace_all(replace_all(cell, "±", ";"), "%", "");
  std::vector<std::string> numerals;
  for (const std::string_view piece : split(parted, ';')) {
    if (piece.empty()) continue;
    const bool date = std::count(piece.begin(), piece.end(), '.') > 1 && piece.find(',') == std::string_view::npos;
    if (date || !to_number(replace_all(replace_all(piece, ",", ""), ".", ""))) return {};
    numerals.emplace_back(piece);
  }
  return numerals;
}

/// Decimal commas become points. A table with both could mean thousands by either. So could `1,234`, unless another
/// number has a comma that cannot, or one between semicolons shows that thousands are not marked.
void unify_decimal_marks(CsvTable& table, char separator) {
  long with_point = 0;
  std::string with_comma;
  bool decimal = false;
  table.doubts.resize(table.header.size());
  for (CsvTable::Row& row : table.rows)
    for (std::size_t column = 0; column < row.cells.size(); ++column)
      for (const std::string& numeral : numerals_in(row.cells[column])) {
        const std::size_t comma = numeral.find(','), digits = numeral.find_first_not_of("+-");
        const bool point = numeral.find('.') != std::string::npos;
        if (point && with_point == 0) with_point = row.line;
        if (comma == std::string::npos) {
          decimal |= separator == ';' && std::abs(to_integer(numeral).value_or(0) / 1000) > 0;
          continue;
        }
        if (!to_number(replace_all(numeral, ",", ".")) && !point) continue;
        const std::string place = fmt::format("line {}: {}", row.line, excerpt(numeral));
        if (with_comma.empty()) with_comma = place;
        decimal |= comma == digits || comma > digits + 3 || numeral[digits] == '0' || numeral.size() != comma + 4 ||
                   !to_integer(numeral.substr(comma + 1));
        if (table.doubts[column].empty())
          table.doubts[column] =
              place +
              " is ambiguous, since its comma may mark decimals or thousands: use a decimal point and no other mark";
        row.cells[column] = replace_all(row.cells[column], ",", ".");
      }
  if (with_point != 0 && !with_comma.empty())
    fail(
        "{} has a comma, but line {} has a decimal point, so it is ambiguous: use one decimal mark and no separator of "
        "thousands",
        with_comma, with_point);
  if (decimal) table.doubts.assign(table.header.size(), "");
}

}  // namespace

CsvTable parse_csv(std::string_view text, const Judge& judge, std::string_view wanted) {
  constexpr int most_attempts = 20;  // an instrument's settings, above its table, may look like rows of it
  for (const char separator : separators) {
    if (text.find(separator) == std::string_view::npos) continue;
    const std::vector<TextRow> rows = rows_of(text, separator);
    const auto width = [](const TextRow& row) { return holds_data(row) ? row.cells.size() : 0; };
    auto first = rows.begin();
    for (int attempt = 0; attempt < most_attempts; ++attempt, ++first) {
      if (first = std::find_if(first, rows.end(), holds_data); first == rows.end()) break;
      const TextRow& full =
          *std::max_element(first, rows.end(), [&](const TextRow& a, const TextRow& b) { return width(a) < width(b); });
      const std::optional<std::size_t> header =
          header_among({rows.begin(), first}, separator, full.cells.size(), judge);
      if (!header) continue;
      CsvTable table = table_under(headings_of(rows[*header].text, separator, full.cells.size()),
                                   std::span(rows).subspan(*header + 1), full, separator);
      unify_decimal_marks(table, separator);
      return table;
    }
  }
  fail("there are no rows of numbers under a header {}", wanted);
}

// The table starts with the first row that has a number in each named column.
CsvTable parse_csv(std::string_view text, const std::vector<std::string>& names) {
  const auto is_complete = [&](const TextRow& row) {
    for (std::size_t n = 0; n < names.size(); ++n)
      if (n >= row.cells.size() || (!names[n].empty() && numerals_in(row.cells[n]).empty())) return false;
    return !is_comment(row);
  };
  for (const char separator : separators) {
    if (text.find(separator) == std::string_view::npos) continue;
    const std::vector<TextRow> rows = rows_of(text, separator);
    const auto first = std::ranges::find_if(rows, is_complete);
    if (first == rows.end()) continue;
    const TextRow& full = *std::ranges::max_element(
        first, rows.end(), {}, [&](const TextRow& row) { return is_complete(row) ? row.cells.size() : 0; });
    std::vector<std::string> header = names;
    header.resize(full.cells.size());
    CsvTable table = table_under(std::move(header), {first, rows.end()}, full, separator);
    unify_decimal_marks(table, separator);
    return table;
  }
  fail("{} columns are named, but no row has that many, with a number in each", names.size());
}

}  // namespace viscoheat
