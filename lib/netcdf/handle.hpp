// What the netCDF reader and writer share.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace viscoheat::netcdf {

/// The `format_version` that is written, and the newest that is read.
inline constexpr int format_version = 4;

/// The description of a variable, stated once and used to write it and to read it.
struct Variable {
  std::string name;
  std::vector<std::string> dimensions;
  std::string units;  // UDUNITS: "W m-1 K-1", or "1"
  std::string long_name;
};

/// An open netCDF file, closed at the end of its scope.
class Handle {
 public:
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  /// The file's name in messages.
  const std::string& name() const { return name_; }
  bool has_variable(const std::string& variable) const;
  bool has_dimension(const std::string& dimension) const;
  std::size_t length(const std::string& dimension) const;

 protected:
  explicit Handle(std::string name) : name_(std::move(name)) {}
  ~Handle();

  /// Fails unless `status` is a success of the netCDF library.
  void check(int status, std::string_view action) const;
  /// The id of a variable, or of the global attributes for an empty name.
  int variable_id(const std::string& variable) const;
  int dimension_id(const std::string& dimension) const;

  int id_ = -1;

 private:
  std::string name_;
};

}  // namespace viscoheat::netcdf
