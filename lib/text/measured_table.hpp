// Reading someone's table of measurements, whose columns are known only by their headers and units.
#pragma once

#include "text/column_header.hpp"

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

/// Other columns are passed over. An uncertainty has a column of its own, or stands in the cell as in `12 ± 3`.
/// Fails, naming the columns, where it is not clear which is which. A temperature without a unit is in kelvin.
/// The first thing that is sought is the result, to which an uncertainty without a name most likely belongs.
MeasuredTable parse_measured_table(std::string_view text, const std::vector<Measurable>& sought);

}  // namespace viscoheat
