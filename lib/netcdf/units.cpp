#include "netcdf/units.hpp"

#include <udunits2.h>

#include <cmath>
#include <memory>

#include "core/strings.hpp"

namespace viscoheat::netcdf {
namespace {

using ParsedUnit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;

ParsedUnit parsed(const std::string& units) {
  static ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    return ut_read_xml(nullptr);
  }();
  return {ut_parse(system, std::string(trim(units)).c_str(), UT_UTF8), ut_free};
}

/// UDUNITS counts a hertz as one radian per second, which would lose 2π in an angular frequency.
bool counts_cycles(const std::string& units) {
  const std::string lower = lower_case(units);
  return lower.find("hz") != std::string::npos || lower.find("hertz") != std::string::npos;
}

}  // namespace

std::optional<double> conversion_factor(const std::string& from, const std::string& to) {
  if (from == to) return 1.0;
  if (counts_cycles(from) && to.starts_with("rad")) return std::nullopt;
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
      ut_get_converter(parsed(from).get(), parsed(to).get()), cv_free);
  if (!converter || cv_convert_double(converter.get(), 0) != 0) return std::nullopt;
  return cv_convert_double(converter.get(), 1);
}

}  // namespace viscoheat::netcdf
