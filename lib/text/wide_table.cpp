#include "text/wide_table.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_long_rows = 100'000;

/// The value in a header, in SI, and the header without it.
std::optional<std::pair<double, std::string>> value_in_header(const std::string& header, Dimension dimension) {
  for (std::size_t start = 0; (start = header.find_first_of("0123456789", start)) != std::string::npos;) {
    double number = 0;
    const std::size_t after = std::from_chars(&header[start], &header[header.size()], number).ptr - header.data(),
                      unit = std::min(header.find_first_not_of(" _", after), header.size()),
                      end = std::min(header.find_first_of(" _,;)]", unit), header.size());
    if (const auto scale =
            end > unit ? conversion(header.substr(unit, end - unit), dimension, Spelling::header) : std::nullopt) {
      const bool negative = start > 0 && header[start - 1] == '-';
      std::string rest = header.substr(0, start - (negative ? 1 : 0)) + header.substr(end);
      for (const char* left_over : {"()", "[]", "@"}) rest = replace_all(rest, left_over, "");
      return std::pair((negative ? -number : number) * scale->size, std::string(trim(rest)));
    }
    start = after;
  }
  return std::nullopt;
}

}  // namespace

CsvTable with_row_for_each(const CsvTable& table, const Measurable& measurable) {
  CsvTable result;
  std::vector<std::size_t> shared;
  std::map<double, std::map<std::string, std::size_t>> groups;  // the column of each name, for each value
  for (std::size_t n = 0; n < table.header.size(); ++n) {
    const auto own = value_in_header(table.header[n], measurable.dimension);
    if (own && !groups[own->first].emplace(own->second, n).second)
      fail("the column {} comes twice", excerpt(table.header[n]));
    const std::string& name = own ? own->second : table.header[n];
    if (own && std::ranges::count(result.header, name) > 0) continue;
    shared.push_back(own ? std::string::npos : n);
    result.header.push_back(name);
    result.doubts.push_back(table.doubts[n]);
  }
  if (groups.empty()) return table;
  if (groups.size() * table.rows.size() > max_long_rows)
    fail("a table may have at most {} values of one kind", max_long_rows);
  const std::string_view unit = usual_units(measurable.dimension).front();
  for (const CsvTable::Row& row : table.rows)
    for (const auto& [value, columns] : groups) {
      std::vector<std::string> cells;
      for (std::size_t n = 0; n < shared.size(); ++n) {
        const auto own = columns.find(result.header[n]);
        cells.push_back(shared[n] != std::string::npos ? row.cells[shared[n]]
                        : own != columns.end()         ? row.cells[own->second]
                                                       : "");
      }
      cells.push_back(fmt::format("{}", value / parse_unit(unit, measurable.dimension)));
      result.rows.push_back({row.line, std::move(cells)});
    }
  result.header.push_back(fmt::format("{} ({})", measurable.name, unit));
  result.doubts.emplace_back();
  return result;
}

}  // namespace viscoheat
