// Reading someone's table of measurements, whose columns are known only by their headers and units.
#pragma once

#include "text/column_header.hpp"
#include "text/csv.hpp"

namespace viscoheat {

inline constexpr std::size_t max_measured_bytes = 10'000'000;

struct MeasuredColumn {
  ColumnHeader header;
  std::string uncertainty_header;             // may be empty
  std::vector<double> values, uncertainties;  // in SI, or in the header's gauge; NaN where a row gives none
};

struct MeasuredTable {
  std::vector<long> lines;                             // of the rows
  std::vector<std::optional<MeasuredColumn>> columns;  // for each thing that was sought
  /// For each of those that has an arbitrary unit and no column, why a column with its name is not it; or empty.
  std::vector<std::string> objections;
};

/// The cells under the header that names some of what is sought, with any row of units joined to it.
CsvTable measured_cells(std::string_view text, const std::vector<Measurable>& sought,
                        std::string_view wanted = "that names their columns and units");

/// Other columns are passed over. An uncertainty has a column of its own, or stands in the cell as in `12 ± 3`.
/// Fails, naming the columns, where it is not clear which is which. A temperature without a unit is in kelvin, and an
/// angle in degrees if any is beyond 2π.
/// The first thing that is sought is the result, to which an uncertainty without a name most likely belongs.
MeasuredTable measured_table(const CsvTable& table, const std::vector<Measurable>& sought);

inline MeasuredTable parse_measured_table(std::string_view text, const std::vector<Measurable>& sought) {
  return measured_table(measured_cells(text, sought), sought);
}

}  // namespace viscoheat
