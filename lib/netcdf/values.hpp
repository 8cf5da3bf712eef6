// Between structs and the flat arrays of netCDF variables.
#pragma once

#include <functional>
#include <vector>

#include "core/error.hpp"
#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"

namespace viscoheat::netcdf {

/// Appends a number, a matrix by rows, or a list of such.
template <typename Value>
void append_values(std::vector<double>& values, const Value& value) {
  if constexpr (std::is_arithmetic_v<Value>) {
    values.push_back(value);
  } else if constexpr (requires { value.rows(); }) {
    for (long row = 0; row < value.rows(); ++row)
      for (long column = 0; column < value.cols(); ++column) values.push_back(value(row, column));
  } else {
    for (const auto& part : value) append_values(values, part);
  }
}

/// The values of `part(item)` for all items, in the order of a variable. `part` may be a pointer to a member.
template <typename Items, typename Part = std::identity>
std::vector<double> gathered(const Items& items, const Part& part = {}) {
  std::vector<double> values;
  for (const auto& item : items) append_values(values, std::invoke(part, item));
  return values;
}

inline std::vector<int> as_integers(const std::vector<double>& values) { return {values.begin(), values.end()}; }

/// The finite values of one variable, taken in order. An optional one that is absent gives zeros.
class ValueStream {
 public:
  enum Presence { required, optional };

  ValueStream(const Reader& file, const Variable& variable, Presence presence = required)
      : values_(presence == required || file.has(variable) ? file.read_finite(variable) : std::vector<double>()) {}

  double number() { return values_.empty() ? 0 : values_.at(next_++); }
  template <typename Matrix>
  void fill(Matrix&& matrix) {
    for (long row = 0; row < matrix.rows(); ++row)
      for (long column = 0; column < matrix.cols(); ++column) matrix(row, column) = number();
  }

 private:
  std::vector<double> values_;
  std::size_t next_ = 0;
};

/// Fails unless `holds`, saying that the variable "must be" `rule`.
inline void require_that(bool holds, const Reader& file, const Variable& variable, std::string_view rule) {
  if (!holds) fail("{}: '{}' must be {}", file.name(), variable.name, rule);
}

/// Warns of a fault that shows between two parts of a file.
inline void warn_of_disagreement(const Reader& file, std::string_view fault) {
  file.warn(fmt::format("the file disagrees with itself, so results may be wrong: {}. Was it cut or edited?", fault));
}

inline const Variable temperature_axis{"temperature", {"temperature"}, "K", "temperature"};

/// Defines a dimension and writes the variable of the same name.
inline void write_coordinate(Writer& file, const Variable& axis, const std::vector<double>& values) {
  file.dimension(axis.name, values.size());
  file.write(axis, values);
}

/// The Cartesian dimensions i, j, k and l.
inline void define_axes(Writer& file, int rank = 4) {
  for (int axis = 0; axis < rank; ++axis) file.dimension(std::string(1, static_cast<char>('i' + axis)), 3);
}

inline void check_length(const Reader& file, const std::string& dimension, std::size_t length) {
  if (file.has_dimension(dimension) && file.length(dimension) != length)
    fail("{}: the dimension '{}' must have length {}", file.name(), dimension, length);
}

inline void check_axes(const Reader& file) {
  for (const char* axis : {"i", "j", "k", "l"}) check_length(file, axis, 3);
}

}  // namespace viscoheat::netcdf
