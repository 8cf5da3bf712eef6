#include "netcdf/units.hpp"

#include "core/strings.hpp"
#include "text/units.hpp"

namespace viscoheat::netcdf {
namespace {

/// UDUNITS counts a hertz as one radian per second, which would lose 2π between a frequency and an angular one.
bool confuses_cycles(const std::string& cyclic, const std::string& angular) {
  const std::string lower = lower_case(cyclic);
  return (lower.find("hz") != std::string::npos || lower.find("hertz") != std::string::npos) &&
         angular.starts_with("rad");
}

}  // namespace

std::optional<double> conversion_factor(const std::string& from, const std::string& to) {
  if (from == to) return 1.0;
  if (confuses_cycles(from, to) || confuses_cycles(to, from)) return std::nullopt;
  std::optional<Scale> scale = conversion(from, to, Spelling::udunits);
  if (!scale) scale = conversion(from, to, Spelling::typed);
  return scale && scale->zero == 0 ? std::optional(scale->size) : std::nullopt;
}

}  // namespace viscoheat::netcdf
