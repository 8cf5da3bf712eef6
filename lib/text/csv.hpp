// The one reader of tables, as spreadsheets, instruments and people save them.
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
    bool comment = false;
  };
  std::vector<std::string> header;
  std::vector<Row> subheadings;  // the rows of words between the header and the numbers, such as units
  std::vector<Row> rows;
  /// For each column, a message if its commas, which were taken to mark decimals, may as well mark thousands.
  std::vector<std::string> doubts;
};

/// What a cell above a table's numbers says.
enum class Heading { unknown, unit, name };

/// The header is the row above the numbers in which `judge` knows the most, and may be written as a comment. It tells
/// the separator: tab, semicolon, bar, comma or blanks. Quotes are those of RFC 4180. Titles, blank rows, comments and
/// notes that stand alone in a row are passed over. Without a header it fails, and says that one must be `wanted`.
CsvTable parse_csv(std::string_view text, const std::function<Heading(const std::string&)>& judge,
                   std::string_view wanted);

/// The same for a table whose first columns have these names, whatever header it has. The others get none.
CsvTable parse_csv(std::string_view text, const std::vector<std::string>& names);

}  // namespace viscoheat
