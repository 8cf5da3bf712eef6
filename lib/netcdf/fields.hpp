// Lists of plain structs of numbers, as netCDF variables and as columns of a table.
#pragma once

#include <algorithm>
#include <cmath>

#include "netcdf/values.hpp"
#include "text/table.hpp"

namespace viscoheat::netcdf {

/// One number of a struct, with its variable and its column in a table ("" for none).
template <typename Record>
struct Field {
  double Record::*member;
  Variable variable;
  std::string column;
};

template <typename Record>
void write_fields(Writer& file, const std::vector<Field<Record>>& fields, const std::vector<Record>& records) {
  for (const Field<Record>& field : fields) file.write(field.variable, gathered(records, field.member));
}

/// Fields that the file lacks are NaN, but the first must be there.
template <typename Record>
std::vector<Record> read_fields(const Reader& file, const std::vector<Field<Record>>& fields) {
  std::vector<Record> records(file.read(fields.front().variable).size());
  require_that(!records.empty(), file, fields.front().variable, "not empty");
  for (const Field<Record>& field : fields) {
    const std::vector<double> values =
        file.has(field.variable) ? file.read(field.variable) : std::vector<double>(records.size(), NAN);
    for (std::size_t n = 0; n < records.size(); ++n) records[n].*field.member = values[n];
  }
  return records;
}

/// Adds columns to a table that has the same number of rows for each record.
template <typename Record>
void append_fields(Table& table, const std::vector<Field<Record>>& fields, const std::vector<Record>& records) {
  for (const Field<Record>& field : fields) {
    if (field.column.empty()) continue;
    table.header.push_back(field.column);
    for (std::size_t row = 0; row < table.rows.size(); ++row)
      table.rows[row].emplace_back(records[row / (table.rows.size() / records.size())].*field.member);
  }
}

}  // namespace viscoheat::netcdf
