#include "netcdf/writer.hpp"

#include <netcdf.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"

namespace viscoheat::netcdf {

Writer::Writer(const std::filesystem::path& path, const std::string& kind, const std::string& name) : Handle(name) {
  // An absolute path cannot be taken for a URL.
  check_written(nc_create(std::filesystem::absolute(path).c_str(), NC_NETCDF4 | NC_CLOBBER, &id_));
  attribute("kind", kind);
  attribute("format_version", format_version);
}

void Writer::check_written(int status) const { check(status, "write; is the disk full?"); }

void Writer::dimension(const std::string& name, std::size_t length) {
  if (has_dimension(name) && this->length(name) == length) return;
  int id = 0;
  check(nc_def_dim(id_, name.c_str(), length, &id), "define the dimension " + name);
}

int Writer::define(const Variable& variable, int type, std::size_t count) {
  std::vector<int> dimensions;
  std::size_t expected = 1;
  for (const std::string& dimension : variable.dimensions) {
    dimensions.push_back(dimension_id(dimension));
    expected *= length(dimension);
  }
  if (count != expected) throw std::logic_error(fmt::format("{} has {} values of {}", variable.name, count, expected));
  int id = 0;
  check(nc_def_var(id_, variable.name.c_str(), type, static_cast<int>(dimensions.size()), dimensions.data(), &id),
        "define the variable " + variable.name);
  attribute("units", variable.units, variable.name);
  attribute("long_name", variable.long_name, variable.name);
  return id;
}

void Writer::write(const Variable& variable, std::span<const double> values) {
  const int id = define(variable, NC_DOUBLE, values.size());
  const auto missing = [](double value) { return std::isnan(value); };
  std::vector<double> filled;
  if (std::any_of(values.begin(), values.end(), missing)) {
    constexpr double fill = NC_FILL_DOUBLE;
    check_written(nc_def_var_fill(id_, id, NC_FILL, &fill));
    filled.assign(values.begin(), values.end());
    std::replace_if(filled.begin(), filled.end(), missing, fill);
    values = filled;
  }
  if (!values.empty()) check_written(nc_put_var_double(id_, id, values.data()));
}

void Writer::write(const Variable& variable, std::span<const int> values) {
  const int id = define(variable, NC_INT, values.size());
  if (!values.empty()) check_written(nc_put_var_int(id_, id, values.data()));
}

void Writer::write(const Variable& variable, std::span<const std::string> values) {
  const int id = define(variable, NC_STRING, values.size());
  std::vector<const char*> texts;
  for (const std::string& value : values) texts.push_back(value.c_str());
  if (!values.empty()) check_written(nc_put_var_string(id_, id, texts.data()));
}

void Writer::attribute(const std::string& name, const std::string& text, const std::string& variable) {
  check_written(nc_put_att_text(id_, variable_id(variable), name.c_str(), text.size(), text.data()));
}

void Writer::attribute(const std::string& name, double number, const std::string& variable) {
  check_written(nc_put_att_double(id_, variable_id(variable), name.c_str(), NC_DOUBLE, 1, &number));
}

void Writer::attribute(const std::string& name, int number, const std::string& variable) {
  check_written(nc_put_att_int(id_, variable_id(variable), name.c_str(), NC_INT, 1, &number));
}

void Writer::close() { check_written(nc_close(std::exchange(id_, -1))); }

}  // namespace viscoheat::netcdf
