// Reading a table as spreadsheets save it.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace viscoheat {

struct CsvTable {
  struct Row {
    long line;
    std::vector<std::string> cells;  // as many as the header has; numbers have a decimal point
  };
  std::vector<std::string> header;
  std::vector<Row> rows;
};

/// The header is the first row with the cell `key`, in any case, and is returned in lower case. It tells the separator:
/// comma, semicolon, tab, bar or blanks. Rows above it, blank rows and rows that start with # are passed over.
/// So is a row of units under the header, which must agree with the units in the names of the columns.
CsvTable parse_csv(std::string_view text, std::string_view key);

/// What a cell above a table's numbers says.
enum class Heading { unknown, unit, name };

/// A table whose columns have no fixed names. The header is the row just above the numbers in which `judge` knows the
/// most. A row of units under it is joined to it in brackets. Notes that stand alone in a row are passed over too.
CsvTable parse_free_csv(std::string_view text, const std::function<Heading(const std::string&)>& judge);

}  // namespace viscoheat
