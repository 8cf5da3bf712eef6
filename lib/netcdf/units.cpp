#include "netcdf/units.hpp"

#include "core/strings.hpp"

namespace viscoheat::netcdf {
namespace {

/// UDUNITS counts a hertz as one radian per second, which would lose 2π between a frequency and an angular one.
bool confuses_cycles(const std::string& cyclic, const std::string& angular) {
  const std::string lower = lower_case(cyclic);
  return (lower.find("hz") != std::string::npos || lower.find("hertz") != std::string::npos) &&
         angular.starts_with("rad");
}

}  // namespace

std::optional<Scale> scale_between(const std::string& from, const std::string& to) {
  if (from == to) return Scale();
  if (confuses_cycles(from, to) || confuses_cycles(to, from)) return std::nullopt;
  const std::optional<Scale> scale = conversion(from, to, Spelling::udunits);
  return scale ? scale : conversion(from, to, Spelling::typed);
}

}  // namespace viscoheat::netcdf
