// Reading a table as spreadsheets save it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace viscoheat {

struct CsvTable {
  struct Row {
    long line;
    std::vector<std::string> cells;  // as many as the header has; numbers have a decimal point
  };
  std::vector<std::string> header;  // in lower case
  std::vector<Row> rows;
};

/// The header is the first row with the cell `key`, in any case. It tells the separator: comma, semicolon, tab,
/// bar or blanks. Rows above it, blank rows and rows that start with # are passed over.
/// So is a row of units under the header, which must agree with the units in the names of the columns.
CsvTable parse_csv(std::string_view text, std::string_view key);

}  // namespace viscoheat
