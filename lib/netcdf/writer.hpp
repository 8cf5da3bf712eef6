// Writing netCDF-4 files.
#pragma once

#include <filesystem>
#include <span>

#include "netcdf/handle.hpp"

namespace viscoheat::netcdf {

class Writer : public Handle {
 public:
  /// Creates `path` with the global attributes `kind` and `format_version`. `name` stands for it in messages.
  Writer(const std::filesystem::path& path, const std::string& kind, const std::string& name = "the output");

  /// Defines a dimension. Defining it again with the same length does nothing.
  void dimension(const std::string& name, std::size_t length);

  /// Writes a whole variable, last dimension fastest. NaN becomes the fill value. No dimensions: one value.
  void write(const Variable& variable, std::span<const double> values);
  void write(const Variable& variable, std::span<const int> values);
  void write(const Variable& variable, std::span<const std::string> values);
  void write(const Variable& variable, double value) { write(variable, std::span<const double>(&value, 1)); }

  /// Sets an attribute of the file, or of `variable` if one is named.
  void attribute(const std::string& name, const std::string& text, const std::string& variable = "");
  void attribute(const std::string& name, double number, const std::string& variable = "");
  void attribute(const std::string& name, int number, const std::string& variable = "");

  /// Finishes the file. Until this has returned, it may be incomplete.
  void close();

 private:
  int define(const Variable& variable, int type, std::size_t count);
  void check_written(int status) const;
};

}  // namespace viscoheat::netcdf
