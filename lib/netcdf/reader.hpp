// Reading netCDF files of any flavour, whoever wrote them.
#pragma once

#include <filesystem>
#include <optional>

#include "core/ranks.hpp"
#include "core/reporter.hpp"
#include "netcdf/handle.hpp"

namespace viscoheat::netcdf {

/// The most values that one variable may hold.
inline constexpr std::size_t max_variable_size = 500'000'000;

class Reader : public Handle {
 public:
  /// Opens a file, or standard input for `-`. Of several ranks only the first reads it, and passes it on.
  /// The reporter hears what is doubtful in the file, and must outlive this.
  Reader(const std::filesystem::path& path, Reporter& reporter, const Ranks& ranks = {});
  /// The same with no warnings.
  explicit Reader(const std::filesystem::path& path);

  /// Reports a fault that leaves the file readable.
  void warn(std::string_view message) const;

  /// The attribute `kind`, or "" for a file without one.
  std::string kind() const { return text_attribute("kind").value_or(""); }
  /// Fails, naming the tool that makes the right file, if this one says that it is of another kind.
  void expect_kind(const std::string& kind) const;

  bool has(const Variable& variable) const { return has_variable(variable.name); }
  /// 1 for an axis from which one value was picked, so that its coordinate is a scalar and its dimension is gone.
  std::size_t length(const std::string& dimension) const;
  std::vector<std::string> variable_names() const;
  std::vector<std::string> dimensions_of(const std::string& variable) const;

  /// The values in the dimension order and the units of `variable`, however the file has them.
  /// Missing values become NaN. A variable without a `units` attribute is taken to be in SI.
  std::vector<double> read(const Variable& variable) const;
  /// `read`, but every value must be there and be finite.
  std::vector<double> read_finite(const Variable& variable) const;
  std::vector<int> read_integers(const Variable& variable) const;
  /// Strings, or the character arrays that stand for them in classic files.
  std::vector<std::string> read_strings(const Variable& variable) const;

  /// An attribute of the file, or of `variable` if one is named. Text that is not UTF-8 is taken to be Windows-1252.
  std::optional<std::string> text_attribute(const std::string& name, const std::string& variable = "") const;
  std::optional<double> number_attribute(const std::string& name, const std::string& variable = "") const;

 private:
  std::optional<std::string> stored_text_attribute(const std::string& name, const std::string& variable = "") const;
  std::vector<double> numbers_in_attribute(const std::string& name, const std::string& variable) const;
  bool was_picked(const std::string& axis) const;
  std::size_t size_of(const std::string& variable) const;
  void decode(const Variable& variable, std::vector<double>& values) const;
  std::vector<double> in_order(const Variable& variable, std::vector<double> values) const;

  Reporter& reporter_;
  std::string bytes_;
};

}  // namespace viscoheat::netcdf
