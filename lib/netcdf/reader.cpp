#include "netcdf/reader.hpp"

#include <netcdf.h>
#include <netcdf_mem.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "netcdf/encoding.hpp"
#include "text/text_file.hpp"
#include "text/units.hpp"

namespace viscoheat::netcdf {
namespace {

std::string maker_of(const std::string& kind) {
  static const std::map<std::string, std::string> makers = {
      {"crystal", "phonon-import"}, {"relaxons", "scatter-diag"},     {"coefficients", "visc-coeffs"},
      {"fdn_map", "fdn-map"},       {"second_sound", "second-sound"}, {"device", "vhe-solve"},
      {"boltzmann", "bte-solve"},   {"stack", "pump-probe"}};
  return makers.contains(kind) ? makers.at(kind) : "another tool";
}

Reporter no_reporter;

std::vector<std::string> take_strings(std::vector<char*>& texts) {
  std::vector<std::string> strings;
  strings.reserve(texts.size());
  for (const char* text : texts) strings.emplace_back(text == nullptr ? "" : text);
  nc_free_string(texts.size(), texts.data());
  return strings;
}

/// UDUNITS counts a hertz as one radian per second, which would lose 2π between a frequency and an angular one.
bool confuses_cycles(const std::string& cyclic, const std::string& angular) {
  const std::string lower = lower_case(cyclic);
  return (lower.find("hz") != std::string::npos || lower.find("hertz") != std::string::npos) &&
         angular.starts_with("rad");
}

/// What turns a value in `from` into one in `to`; nothing if they measure different things, or one is unknown.
std::optional<Scale> scale_between(const std::string& from, const std::string& to) {
  if (from == to) return Scale();
  if (confuses_cycles(from, to) || confuses_cycles(to, from)) return std::nullopt;
  const std::optional<Scale> scale = conversion(from, to, Spelling::udunits);
  return scale ? scale : conversion(from, to, Spelling::typed);
}

}  // namespace

// The file is read into memory. That serves pipes and compressed files alike, and the library then notices
// a truncated classic file, which it would pad with zeros on disk.
Reader::Reader(const std::filesystem::path& path, Reporter& reporter, const Ranks& ranks)
    : Handle(input_name(path)), reporter_(ranks.rank() == 0 ? reporter : no_reporter) {
  if (path == "-" && isatty(STDIN_FILENO) != 0) fail_usage("no input: name a file, or pipe one in");
  if (ranks.rank() == 0) bytes_ = read_bytes(path);
  ranks.broadcast(0, bytes_);
  if (bytes_.empty()) fail("{} is empty: did the step before this one fail?", name());
  if (!bytes_.starts_with("CDF") && !bytes_.starts_with("\x89HDF")) fail("{} is not a netCDF file", name());
  check(nc_open_mem("input", NC_NOWRITE, bytes_.size(), bytes_.data(), &id_), "open it: it is truncated or damaged");
  if (const double version = number_attribute("format_version").value_or(1); version > format_version)
    fail("{} has format version {}, and this release reads up to {}: upgrade viscoheat", name(), version,
         format_version);
  if (const auto title = stored_text_attribute("title"); title && !is_utf8(*title))
    reporter_.warn(fmt::format("the title of {} is not UTF-8, and is taken to be Windows-1252: {}", name(),
                               excerpt(text_attribute("title").value_or(""))));
}

Reader::Reader(const std::filesystem::path& path) : Reader(path, no_reporter) {}

void Reader::warn(std::string_view message) const { reporter_.warn(fmt::format("{}: {}", name(), message)); }

void Reader::expect_kind(const std::string& kind) const {
  if (const std::string found = this->kind(); !found.empty() && found != kind)
    fail("{} is a {} file, but a {} file is needed: make one with {}", name(), excerpt(found), kind, maker_of(kind));
}

// Only these axes may have any length. The readers count on the lengths of the others, such as 3 for `i`.
bool Reader::was_picked(const std::string& axis) const {
  return (axis == "temperature" || axis == "size" || axis == "period" || axis == "length") && !has_dimension(axis) &&
         has_variable(axis) && dimensions_of(axis).empty();
}

std::size_t Reader::length(const std::string& dimension) const {
  return was_picked(dimension) ? 1 : Handle::length(dimension);
}

std::vector<std::string> Reader::variable_names() const {
  int count = 0;
  check(nc_inq_nvars(id_, &count), "list its variables");
  std::vector<std::string> names;
  for (int id = 0; id < count; ++id) {
    std::array<char, NC_MAX_NAME + 1> name{};
    check(nc_inq_varname(id_, id, name.data()), "list its variables");
    names.emplace_back(name.data());
  }
  return names;
}

std::vector<std::string> Reader::dimensions_of(const std::string& variable) const {
  int rank = 0;
  std::array<int, NC_MAX_VAR_DIMS> ids{};
  check(nc_inq_var(id_, variable_id(variable), nullptr, nullptr, &rank, ids.data(), nullptr), "read " + variable);
  std::vector<std::string> names;
  for (int n = 0; n < rank; ++n) {
    std::array<char, NC_MAX_NAME + 1> dimension{};
    check(nc_inq_dimname(id_, ids.at(n), dimension.data()), "read " + variable);
    names.emplace_back(dimension.data());
  }
  return names;
}

std::size_t Reader::size_of(const std::string& variable) const {
  double size = 1;
  for (const std::string& dimension : dimensions_of(variable)) size *= static_cast<double>(length(dimension));
  if (size > max_variable_size)
    fail("{}: '{}' has {:.3g} values, and the limit is {}", name(), variable, size, max_variable_size);
  return static_cast<std::size_t>(size);
}

void Reader::decode(const Variable& variable, std::vector<double>& values) const {
  const int id = variable_id(variable.name);
  nc_type type = NC_NAT;
  check(nc_inq_vartype(id_, id, &type), "read " + variable.name);
  const auto attribute = [&](const char* name) {
    Encoding::Attribute found{numbers_in_attribute(name, variable.name), NC_NAT};
    if (!found.numbers.empty()) check(nc_inq_atttype(id_, id, name, &found.type), "read " + variable.name);
    return found;
  };
  const Encoding encoding = with_context(fmt::format("{}: '{}'", name(), variable.name), [&] {
    return Encoding(type, text_attribute("_Unsigned", variable.name).value_or(""), attribute);
  });

  const std::string units = text_attribute("units", variable.name).value_or("");
  const auto unit = units.empty() ? Scale() : scale_between(units, variable.units);
  // Any other variable in kelvin may be a difference, which has no zero to add.
  if (!unit || (unit->zero != 0 && variable.name != "temperature"))
    fail("{}: '{}' is in {}, but must be in '{}'", name(), variable.name, excerpt(units), variable.units);
  encoding.decode(values);
  for (double& value : values) value = value * unit->size + unit->zero;
}

std::vector<double> Reader::in_order(const Variable& variable, std::vector<double> values) const {
  std::vector<std::string> stored = dimensions_of(variable.name), wanted = variable.dimensions;
  // A dimension of length 1 orders nothing. xarray drops it from every variable, or adds it to every one.
  const auto single = [&](const std::string& dimension) {
    return was_picked(dimension) || (has_dimension(dimension) && length(dimension) == 1);
  };
  std::erase_if(stored, single);
  std::erase_if(wanted, single);
  if (stored == wanted) return values;
  if (!std::is_permutation(stored.begin(), stored.end(), wanted.begin(), wanted.end()))
    fail("{}: '{}' has the dimensions ({}), but must have ({})", name(), variable.name,
         listed(dimensions_of(variable.name)), listed(variable.dimensions));
  std::vector<std::size_t> offsets = {0};
  for (const std::string& dimension : wanted) {
    std::size_t stride = 1;
    for (auto faster = stored.rbegin(); *faster != dimension; ++faster) stride *= length(*faster);
    const std::size_t count = length(dimension);
    std::vector<std::size_t> finer;
    for (const std::size_t offset : offsets)
      for (std::size_t n = 0; n < count; ++n) finer.push_back(offset + n * stride);
    offsets = std::move(finer);
  }
  std::vector<double> ordered;
  ordered.reserve(offsets.size());
  for (const std::size_t offset : offsets) ordered.push_back(values[offset]);
  return ordered;
}

std::vector<double> Reader::read(const Variable& variable) const {
  std::vector<double> values(size_of(variable.name));
  if (!values.empty())
    check(nc_get_var_double(id_, variable_id(variable.name), values.data()),
          fmt::format("read '{}': the file is truncated, or it holds no numbers there", variable.name));
  decode(variable, values);
  return in_order(variable, std::move(values));
}

std::vector<double> Reader::read_finite(const Variable& variable) const {
  std::vector<double> values = read(variable);
  if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); }))
    fail("{}: '{}' has missing or infinite values", name(), variable.name);
  return values;
}

std::vector<int> Reader::read_integers(const Variable& variable) const {
  std::vector<int> integers;
  for (const double value : read_finite(variable)) {
    if (value != std::round(value) || std::abs(value) > std::numeric_limits<int>::max())
      fail("{}: '{}' must hold whole numbers, and has {}", name(), variable.name, value);
    integers.push_back(static_cast<int>(value));
  }
  return integers;
}

std::vector<std::string> Reader::read_strings(const Variable& variable) const {
  const int id = variable_id(variable.name);
  const std::size_t size = size_of(variable.name);
  if (size == 0) return {};
  nc_type type = NC_NAT;
  check(nc_inq_vartype(id_, id, &type), "read " + variable.name);
  if (type != NC_CHAR) {
    std::vector<char*> texts(size);
    check(nc_get_var_string(id_, id, texts.data()), "read text from " + variable.name);
    return take_strings(texts);
  }
  std::string characters(size, '\0');
  check(nc_get_var_text(id_, id, characters.data()), "read text from " + variable.name);
  const std::vector<std::string> dimensions = dimensions_of(variable.name);
  const std::size_t width = dimensions.empty() ? 1 : length(dimensions.back());
  std::vector<std::string> strings;
  for (std::size_t at = 0; at < size; at += width) strings.emplace_back(trim(characters.substr(at, width).data()));
  return strings;
}

std::optional<std::string> Reader::text_attribute(const std::string& name, const std::string& variable) const {
  auto text = stored_text_attribute(name, variable);
  if (text && !is_utf8(*text)) text = with_context(this->name() + ": " + name, [&] { return decode_text(*text); });
  return text;
}

std::optional<std::string> Reader::stored_text_attribute(const std::string& name, const std::string& variable) const {
  const int id = variable_id(variable);
  nc_type type = NC_NAT;
  std::size_t count = 0;
  if (nc_inq_att(id_, id, name.c_str(), &type, &count) != NC_NOERR) return std::nullopt;
  if (type == NC_STRING) {
    std::vector<char*> texts(count);
    check(nc_get_att_string(id_, id, name.c_str(), texts.data()), "read the attribute " + name);
    return listed(take_strings(texts), "\n");
  }
  if (type != NC_CHAR) return std::nullopt;
  std::string text(count, '\0');
  check(nc_get_att_text(id_, id, name.c_str(), text.data()), "read the attribute " + name);
  return text.substr(0, text.find('\0'));
}

std::vector<double> Reader::numbers_in_attribute(const std::string& name, const std::string& variable) const {
  if (const auto text = text_attribute(name, variable)) {
    const auto number = to_number(*text);
    return number ? std::vector{*number} : std::vector<double>();
  }
  const int id = variable_id(variable);
  std::size_t count = 0;
  if (nc_inq_attlen(id_, id, name.c_str(), &count) != NC_NOERR || count == 0) return {};
  std::vector<double> numbers(count);
  check(nc_get_att_double(id_, id, name.c_str(), numbers.data()), "read the attribute " + name);
  return numbers;
}

std::optional<double> Reader::number_attribute(const std::string& name, const std::string& variable) const {
  const std::vector<double> numbers = numbers_in_attribute(name, variable);
  return numbers.empty() ? std::nullopt : std::optional(numbers.front());
}

}  // namespace viscoheat::netcdf
