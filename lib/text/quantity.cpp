#include "text/quantity.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/units.hpp"

namespace viscoheat {
namespace {

Scale scale_of_unit(std::string_view unit, Dimension dimension) {
  const std::optional<Scale> scale = conversion(unit, dimension, Spelling::typed);
  if (!scale) fail("unknown unit {}: use one of {}", excerpt(unit), unit_names(dimension));
  return *scale;
}

/// A number with its unit. The two parts differ only for degrees Celsius and Fahrenheit.
struct TypedValue {
  double difference, zero;
  double absolute() const { return difference + zero; }
};

TypedValue typed_value(std::string_view text, Dimension dimension) {
  text = trim(text);
  double ignored = 0;
  const char* digits = text.data() + (text.starts_with('+') ? 1 : 0);
  const std::size_t length = std::from_chars(digits, text.data() + text.size(), ignored).ptr - text.data();
  const auto number = to_number(text.substr(0, length));
  const std::string_view unit = trim(text.substr(length));
  if (!number || (dimension == Dimension::none && !unit.empty())) fail("{} is not a number", excerpt(text));
  if (unit.starts_with(',')) fail("{} has a decimal comma: write a point", excerpt(text));
  if (unit.empty()) {
    if (dimension == Dimension::none || dimension == Dimension::temperature) return {*number, 0};
    fail("{} has no unit: add one of {}", excerpt(text), unit_names(dimension));
  }
  const Scale scale = scale_of_unit(unit, dimension);
  if (!std::isfinite(*number * scale.size)) fail("{} is too large", excerpt(text));
  return {*number * scale.size, scale.zero};
}

void check_list_length(double length) {
  if (!(length <= max_list_length)) fail("a list may hold at most {} values", max_list_length);
}

std::vector<double> logarithmic_range(double start, double stop, std::string_view count_text) {
  const auto count = to_integer(count_text);
  if (!count || *count < 2) fail("a logarithmic range needs a count of 2 or more, as in 61log");
  if (start <= 0 || stop <= 0) fail("a logarithmic range needs positive ends");
  check_list_length(static_cast<double>(*count));
  std::vector<double> values;
  for (long n = 0; n + 1 < *count; ++n) {
    const double along = static_cast<double>(n) / static_cast<double>(*count - 1);
    values.push_back(std::pow(start, 1 - along) * std::pow(stop, along));
  }
  values.push_back(stop);
  return values;
}

std::vector<double> stepped_range(double start, double stop, double step) {
  const double steps = (stop - start) / step;
  if (step == 0 || steps < 0) fail("the step of a range must lead from its start to its stop");
  check_list_length(steps);
  constexpr double rounding = 1e-9;
  std::vector<double> values;
  for (int n = 0; n <= steps + rounding; ++n) values.push_back(n > steps - rounding ? stop : start + n * step);
  return values;
}

std::vector<double> list_item(std::string_view item, Dimension dimension) {
  const auto parts = split(item, ':');
  if (parts.size() == 1) return {typed_value(item, dimension).absolute()};
  if (parts.size() != 3) fail("{} is no range: write START:STOP:STEP or START:STOP:COUNTlog", excerpt(item));
  const double start = typed_value(parts[0], dimension).absolute(), stop = typed_value(parts[1], dimension).absolute();
  if (lower_case(parts[2]).ends_with("log"))
    return logarithmic_range(start, stop, parts[2].substr(0, parts[2].size() - 3));
  return stepped_range(start, stop, typed_value(parts[2], dimension).difference);
}

/// In `20,50,80degC` the first two would be in kelvin, which is hardly meant.
void refuse_bare_beside_celsius(std::string_view list) {
  const std::string items = replace_all(list, ":", ",");
  bool bare = false, shifted = false;
  for (const std::string_view item : split(items, ',')) {
    bare |= to_number(item).has_value();
    shifted |= !lower_case(item).ends_with("log") && typed_value(item, Dimension::temperature).zero != 0;
  }
  if (bare && shifted) fail("{} mixes degrees with bare numbers, which are kelvins: give each its unit", excerpt(list));
}

}  // namespace

std::string unit_names(Dimension dimension) { return listed(usual_units(dimension)); }

double parse_unit(std::string_view unit, Dimension dimension) { return scale_of_unit(unit, dimension).size; }

double parse_quantity(std::string_view text, Dimension dimension) {
  const TypedValue value = typed_value(text, dimension);
  if (value.zero != 0) fail("{} may be a temperature or a difference of two: give it in kelvin", excerpt(text));
  return value.absolute();
}

std::vector<double> parse_list(std::string_view text, Dimension dimension) {
  std::vector<double> values;
  for (const std::string_view item : split(text, ',')) {
    const std::vector<double> more = list_item(item, dimension);
    values.insert(values.end(), more.begin(), more.end());
    check_list_length(static_cast<double>(values.size()));
  }
  if (dimension == Dimension::temperature) refuse_bare_beside_celsius(text);
  return values;
}

std::string duration_text(double seconds) {
  if (seconds < 1) return "under a second";
  if (seconds < 95) return fmt::format("roughly {:.0f} s", seconds);
  return seconds < 5400 ? fmt::format("roughly {:.0f} min", seconds / 60)
                        : fmt::format("roughly {:.0f} h", seconds / 3600);
}

std::string with_prefix(double value, std::string_view unit) {
  constexpr std::array prefixes = {"f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P"};
  if (value == 0 || !std::isfinite(value)) return fmt::format("{} {}", value, unit);
  // 999.5 rounds up to 1000, which belongs to the next prefix.
  const int thousands = std::clamp(static_cast<int>(std::floor(std::log10(std::abs(value) / 0.9995) / 3)), -5, 5);
  return fmt::format("{:.3g} {}{}", value / std::pow(1e3, thousands), prefixes.at(thousands + 5), unit);
}

}  // namespace viscoheat
