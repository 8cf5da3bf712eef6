#include "text/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string csv_field(const std::string& text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  std::string field = formula ? "'" + text : text;
  if (field.find_first_of(",;\"\t\r\n") == std::string::npos) return field;
  return '"' + replace_all(field, "\"", "\"\"") + '"';
}

template <typename Escape>
TextRows as_text(const Table& table, int digits, const Escape& escape) {
  TextRows lines(1);
  for (const std::string& name : table.header) lines[0].push_back(escape(name));
  for (const auto& row : table.rows) {
    auto& line = lines.emplace_back();
    for (const Table::Cell& cell : row) {
      if (const double* number = std::get_if<double>(&cell))
        line.push_back(std::isnan(*number) ? "" : fmt::format("{:.{}g}", *number, digits));
      else
        line.push_back(escape(std::get<std::string>(cell)));
    }
  }
  return lines;
}

}  // namespace

Table grid_table(const std::string& first_name, const std::vector<double>& first, const std::string& second_name,
                 const std::vector<double>& second) {
  Table table{{first_name, second_name}, {}};
  for (const double a : first)
    for (const double b : second) table.rows.push_back({a, b});
  return table;
}

std::string to_csv(const Table& table) {
  std::string text;
  for (const auto& line : as_text(table, 10, csv_field)) text += fmt::format("{}\n", listed(line, ","));
  return text;
}

TextRows cells_of_written_csv(std::string_view text) {
  const std::vector<std::string> blank_row(1);
  TextRows rows = {blank_row};
  bool quoted = false;
  for (char last = 0; const char c : text) {
    if (c == '"') quoted = !quoted;
    if (c == '\n' && !quoted)
      rows.emplace_back(1);
    else if (c == ',' && !quoted)
      rows.back().emplace_back();
    else if (c != '"' || (quoted && last == '"'))
      rows.back().back() += c;
    last = c;
  }
  if (quoted) fail("a quote is not closed");
  std::erase(rows, blank_row);
  for (auto& row : rows)
    for (std::string& cell : row)
      if (cell.starts_with('\'') && cell.find_first_of("=+-@\t\r") == 1) cell.erase(0, 1);
  return rows;
}

std::string to_aligned_text(const Table& table) {
  const TextRows lines = as_text(table, 6, [](const std::string& text) { return text; });
  std::vector<std::size_t> widths;
  for (const auto& line : lines) {
    widths.resize(std::max(widths.size(), line.size()));
    for (std::size_t n = 0; n < line.size(); ++n) widths[n] = std::max(widths[n], character_count(line[n]));
  }
  std::string text;
  for (const auto& line : lines) {
    for (std::size_t n = 0; n < line.size(); ++n)
      text += std::string(widths[n] - character_count(line[n]) + (n > 0 ? 2 : 0), ' ') + line[n];
    text += '\n';
  }
  return text;
}

}  // namespace viscoheat
