#include "netcdf/handle.hpp"

#include <netcdf.h>

#include "core/error.hpp"

namespace viscoheat::netcdf {

Handle::~Handle() {
  if (id_ >= 0) nc_close(id_);
}

void Handle::check(int status, std::string_view action) const {
  if (status != NC_NOERR) fail("{}: cannot {} ({})", name_, action, nc_strerror(status));
}

bool Handle::has_variable(const std::string& variable) const {
  int id = 0;
  return nc_inq_varid(id_, variable.c_str(), &id) == NC_NOERR;
}

bool Handle::has_dimension(const std::string& dimension) const {
  int id = 0;
  return nc_inq_dimid(id_, dimension.c_str(), &id) == NC_NOERR;
}

int Handle::variable_id(const std::string& variable) const {
  int id = NC_GLOBAL;
  if (!variable.empty() && nc_inq_varid(id_, variable.c_str(), &id) != NC_NOERR)
    fail("{}: the variable '{}' is missing", name_, variable);
  return id;
}

int Handle::dimension_id(const std::string& dimension) const {
  int id = 0;
  if (nc_inq_dimid(id_, dimension.c_str(), &id) != NC_NOERR)
    fail("{}: the dimension '{}' is missing", name_, dimension);
  return id;
}

std::size_t Handle::length(const std::string& dimension) const {
  std::size_t length = 0;
  check(nc_inq_dimlen(id_, dimension_id(dimension), &length), "read a dimension");
  return length;
}

}  // namespace viscoheat::netcdf
