#include "text/quantity.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

struct Unit {
  std::string_view name;
  double size;
};

const std::vector<Unit>& units_of(Dimension dimension) {
  using enum Dimension;
  // clang-format off
  static const std::map<Dimension, std::vector<Unit>> units = {
      {none, {}},
      {length, {{"m", 1}, {"cm", 1e-2}, {"mm", 1e-3}, {"um", 1e-6}, {"nm", 1e-9}, {"pm", 1e-12},
                {"angstrom", angstrom}, {"A", angstrom}, {"bohr", bohr}, {"in", 0.0254}}},
      {time, {{"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}, {"ps", 1e-12}, {"fs", 1e-15}}},
      {temperature, {{"K", 1}, {"mK", 1e-3}}},
      {phonon_frequency, {{"cm-1", inverse_centimetre}, {"/cm", inverse_centimetre}, {"THz", terahertz},
                          {"GHz", 1e-3 * terahertz}, {"meV", 1e-3 * electronvolt / hbar}}},
      {frequency, {{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}, {"THz", 1e12}}},
      {angle, {{"deg", pi / 180}, {"rad", 1}}},
      {heat_flux, {{"W/m2", 1}, {"kW/m2", 1e3}, {"MW/m2", 1e6}, {"GW/m2", 1e9}, {"W/cm2", 1e4}, {"kW/cm2", 1e7},
                   {"W/mm2", 1e6}, {"mW/um2", 1e9}, {"uW/um2", 1e6}}},
      {conductance, {{"W/m2K", 1}, {"kW/m2K", 1e3}, {"MW/m2K", 1e6}, {"GW/m2K", 1e9}}},
      {conductivity, {{"W/mK", 1}, {"kW/mK", 1e3}, {"mW/mK", 1e-3}, {"W/cmK", 1e2}, {"mW/cmK", 0.1}}},
      {specific_heat, {{"J/m3K", 1}, {"kJ/m3K", 1e3}, {"MJ/m3K", 1e6}, {"J/cm3K", 1e6}}},
      {power_density, {{"W/m3", 1}, {"W/cm3", 1e6}, {"W/mm3", 1e9}, {"mW/um3", 1e15}, {"uW/um3", 1e12}}},
      {memory, {{"MB", 1e6}, {"GB", 1e9}, {"TB", 1e12}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"TiB", 0x1p40}}},
      {power, {{"W", 1}, {"kW", 1e3}, {"mW", 1e-3}, {"uW", 1e-6}, {"nW", 1e-9}}},
      {energy, {{"J", 1}, {"mJ", 1e-3}, {"uJ", 1e-6}, {"nJ", 1e-9}, {"pJ", 1e-12}, {"fJ", 1e-15}}},
      {fluence, {{"J/m2", 1}, {"mJ/m2", 1e-3}, {"J/cm2", 1e4}, {"mJ/cm2", 10}, {"uJ/cm2", 1e-2}, {"nJ/cm2", 1e-5}}},
  };
  // clang-format on
  return units.at(dimension);
}

/// One spelling for the many ways to type a unit: `W/(m² K)` becomes `W/m2K`.
std::string plain_spelling(std::string_view unit) {
  // clang-format off
  static const std::vector<std::pair<std::string_view, std::string_view>> spellings = {
      {"\u00b5", "u"}, {"\u03bc", "u"}, {"\u00c5", "A"}, {"\u212b", "A"}, {"²", "2"}, {"³", "3"}, {"⁻¹", "-1"},
      {"°", "deg"}, {"\u00a0", ""}, {"\u202f", ""}, {"·", ""}, {" ", ""}, {"^", ""}, {"(", ""}, {")", ""}, {"*", ""},
      {"2/K", "2K"}, {"3/K", "3K"}, {"m/K", "mK"}};
  // clang-format on
  std::string plain(unit);
  for (const auto& [from, to] : spellings) plain = replace_all(plain, from, to);
  return plain;
}

/// The letters and the powers above one: `W/(m² K)`, `W m-2 K-1` and `W_per_m2K` all give `Wm2K`.
std::string letters_of(std::string_view unit) {
  // clang-format off
  static const std::vector<std::pair<std::string_view, std::string_view>> spellings = {
      {"per", ""}, {"PER", ""}, {"mathrm", ""}, {"cdot", ""}, {"mu", "u"}, {"microns", "um"}, {"micron", "um"},
      {"micro", "u"}, {"nano", "n"}, {"milli", "m"}, {"metres", "m"}, {"metre", "m"}, {"meters", "m"}, {"meter", "m"},
      {"Kelvin", "K"}, {"kelvin", "K"}, {"degrees", "deg"}, {"degree", "deg"}, {"radians", "rad"}, {"degK", "K"},
      {"mdegC", "mK"}, {"Kcm", "cmK"}, {"Km", "mK"}};
  // clang-format on
  std::string letters = plain_spelling(unit);
  for (const std::string_view mark : {"−", "–", "⋅", "∙", "•", "×"}) letters = replace_all(letters, mark, "");
  // Any other sign beyond ASCII stays, since it is likely a symbol such as Δ or κ, and no part of a unit.
  std::erase_if(letters, [](unsigned char c) { return (c < 128 && std::isalnum(c) == 0 && c != '+') || c == '1'; });
  for (const auto& [from, to] : spellings) letters = replace_all(letters, from, to);
  return letters;
}

/// A letter that stands apart is no prefix: `k (W/mK)` is not in kilowatts. Only W and J start a unit on their own.
bool starts_with_symbol(std::string_view text) {
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0; };
  const auto* const first = std::find_if(text.begin(), text.end(), is_letter);
  if (first == text.end() || std::string_view("WwJj").find(*first) != std::string_view::npos) return false;
  const auto* const second = std::find_if(first + 1, text.end(), is_letter);
  return second != text.end() && second != first + 1;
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
  if (parts.size() == 1) return {parse_quantity(item, dimension)};
  if (parts.size() != 3) fail("{} is no range: write START:STOP:STEP or START:STOP:COUNTlog", excerpt(item));
  const double start = parse_quantity(parts[0], dimension), stop = parse_quantity(parts[1], dimension);
  if (lower_case(parts[2]).ends_with("log"))
    return logarithmic_range(start, stop, parts[2].substr(0, parts[2].size() - 3));
  return stepped_range(start, stop, parse_quantity(parts[2], dimension));
}

}  // namespace

std::string unit_names(Dimension dimension) {
  std::vector<std::string_view> names;
  for (const Unit& unit : units_of(dimension)) names.push_back(unit.name);
  return listed(names);
}

double parse_unit(std::string_view unit, Dimension dimension) {
  const std::string plain = plain_spelling(unit);
  for (const Unit& known : units_of(dimension))
    if (known.name == plain) return known.size;
  fail("unknown unit {}: use one of {}", excerpt(unit), unit_names(dimension));
}

std::optional<double> loosely_spelt_unit(std::string_view unit, Dimension dimension) {
  if (starts_with_symbol(unit)) return std::nullopt;
  const std::string letters = letters_of(unit), lower = lower_case(letters), plain = lower_case(plain_spelling(unit));
  // Where the case is mixed it has a meaning, as in MW and mW.
  const bool one_case =
      letters == lower || std::none_of(letters.begin(), letters.end(), [](char c) { return c >= 'a'; });
  const bool divides = plain.find_first_of("/1") != std::string::npos || plain.find("per") != std::string::npos;
  for (const Unit& known : units_of(dimension)) {
    if (divides && known.name.find_first_of("/1") == std::string_view::npos) continue;
    if (const std::string own = letters_of(known.name); own == letters || (one_case && lower_case(own) == lower))
      return known.size;
  }
  return std::nullopt;
}

double parse_quantity(std::string_view text, Dimension dimension) {
  text = trim(text);
  double ignored = 0;
  const char* digits = text.data() + (text.starts_with('+') ? 1 : 0);
  const std::size_t length = std::from_chars(digits, text.data() + text.size(), ignored).ptr - text.data();
  const auto number = to_number(text.substr(0, length));
  const std::string_view unit = trim(text.substr(length));
  if (!number || (dimension == Dimension::none && !unit.empty())) fail("{} is not a number", excerpt(text));
  if (unit.starts_with(',')) fail("{} has a decimal comma: write a point", excerpt(text));
  if (unit.empty()) {
    if (dimension == Dimension::none || dimension == Dimension::temperature) return *number;
    fail("{} has no unit: add one of {}", excerpt(text), unit_names(dimension));
  }
  const double value = *number * parse_unit(unit, dimension);
  if (!std::isfinite(value)) fail("{} is too large", excerpt(text));
  return value;
}

std::vector<double> parse_list(std::string_view text, Dimension dimension) {
  std::vector<double> values;
  for (const std::string_view item : split(text, ',')) {
    const std::vector<double> more = list_item(item, dimension);
    values.insert(values.end(), more.begin(), more.end());
    check_list_length(static_cast<double>(values.size()));
  }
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
