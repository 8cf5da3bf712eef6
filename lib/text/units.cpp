#include "text/units.hpp"

#include <udunits2.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <mutex>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

struct UnitsOfDimension {
  std::vector<std::pair<std::string, double>> bases;  // what a unit may convert to, each with its size
  std::string_view usual;
};

const UnitsOfDimension& units_of(Dimension dimension) {
  using enum Dimension;
  static const std::map<Dimension, UnitsOfDimension> units = {
      {none, {}},
      {length, {{{"m", 1}}, "m cm mm um nm pm angstrom bohr in"}},
      {time, {{{"s", 1}}, "s ms us ns ps fs"}},
      {temperature, {{{"K", 1}}, "K mK degC degF"}},
      {phonon_frequency,
       {{{"cm-1", inverse_centimetre}, {"THz", terahertz}, {"meV", 1e-3 * electronvolt / hbar}, {"rad/s", 1}},
        "cm-1 THz GHz meV"}},
      {frequency, {{{"Hz", 1}}, "Hz kHz MHz GHz THz"}},
      {angle, {{{"rad", 1}}, "deg rad"}},
      {heat_flux, {{{"W m-2", 1}}, "W/m2 kW/m2 MW/m2 GW/m2 W/cm2 kW/cm2 W/mm2 mW/um2 uW/um2"}},
      {conductance, {{{"W m-2 K-1", 1}}, "W/m2K kW/m2K MW/m2K GW/m2K"}},
      {conductivity, {{{"W m-1 K-1", 1}}, "W/mK kW/mK mW/mK W/cmK mW/cmK"}},
      {specific_heat, {{{"J m-3 K-1", 1}}, "J/m3K kJ/m3K MJ/m3K J/cm3K"}},
      {power_density, {{{"W m-3", 1}}, "W/m3 W/cm3 W/mm3 mW/um3 uW/um3"}},
      {memory, {{{"byte", 1}}, "MB GB TB MiB GiB TiB"}},
      {power, {{{"W", 1}}, "W kW mW uW nW"}},
      {energy, {{{"J", 1}}, "J mJ uJ nJ pJ fJ"}},
      {fluence, {{{"J m-2", 1}}, "J/m2 mJ/m2 J/cm2 mJ/cm2 uJ/cm2 nJ/cm2"}}};
  return units.at(dimension);
}

// The aliases of units. Each list is applied in its order.
using Respellings = std::vector<std::pair<std::string_view, std::string_view>>;
// clang-format off
/// Typography, TeX and words.
const Respellings plain_signs = {
    {"\u00b5", "u"}, {"\u03bc", "u"}, {"\u00c5", "angstrom"}, {"\u212b", "angstrom"}, {"Ω", "ohm"}, {"²", "2"},
    {"³", "3"}, {"¹", "1"}, {"⁻", "-"}, {"−", "-"}, {"–", "-"}, {"·", " "}, {"⋅", " "}, {"∙", " "}, {"•", " "},
    {"×", " "}, {"\u00a0", " "}, {"\u202f", " "}, {"°", "deg"}, {"º", "deg"}, {"℃", "degC"}, {"mathrm", ""},
    {"cdot", " "}, {"\\circ", "deg"}, {"$", ""}, {"\\", ""}, {"{", ""}, {"}", ""}, {"^1", ""}, {"rms", ""},
    {"Vpp", "V"}, {"percent", "%"}, {"per", "/"}, {"mu", "u"}, {"microns", "um"}, {"micron", "um"}, {"micro-", "u"},
    {"micro", "u"}, {"nano-", "n"}, {"nano ", "n"}, {"nano", "n"}, {"milli", "m"}, {"metre", "meter"}, {"meters", "m"},
    {"meter", "m"}, {"u m", "um"}, {"u s", "us"}, {"Watts", "W"}, {"Watt", "W"}, {"Kelvin", "K"}, {"kelvin", "K"},
    {"Celsius", "C"}, {"celsius", "C"}, {"centigrade", "C"}, {"degrees", "deg"}, {"degree", "deg"}, {"deg.", "deg"},
    {"deg ", "deg"}, {"deg_", "deg"}, {"degK", "K"}};
/// From lower case to the likeliest one.
const Respellings usual_case = {
    {"k", "K"}, {"w", "W"}, {"v", "V"}, {"j", "J"}, {"hz", "Hz"}, {"KW", "kW"}, {"KHz", "kHz"}, {"mHz", "MHz"},
    {"gHz", "GHz"}, {"tHz", "THz"}, {"pa", "Pa"}};
/// Symbols that physicists run together, as in `Wm-1K-1` and `W/mK`.
const Respellings symbols_apart = {{"W", "W "}, {"J", "J "}, {"Pa", "Pa "}, {"K", " K "}, {"deg", " deg"}};
/// Whole symbols that UDUNITS lacks, or takes for something else.
const std::map<std::string, std::string> physicists_symbols = {
    {"A", "angstrom"}, {"a", "angstrom"}, {"bohr", fmt::format("{} m", bohr)}, {"C", "degC"}, {"c", "degC"},
    {"oC", "degC"}, {"oc", "degC"}, {"deg", "degree"}, {"MB", "Mbyte"}, {"GB", "Gbyte"}, {"TB", "Tbyte"},
    {"MiB", "1048576 byte"}, {"GiB", "1073741824 byte"}, {"TiB", "1099511627776.0 byte"}};
// clang-format on

std::string respelt(std::string_view text, const Respellings& respellings) {
  std::string result(text);
  for (const auto& [from, to] : respellings) result = replace_all(result, from, to);
  return result;
}

/// Takes off the rounding errors of UDUNITS, so that W/cm² is exactly 1e4.
double nearest_short_decimal(double value) {
  const double rounded = to_number(fmt::format("{:.6g}", value)).value_or(value);
  return std::abs(rounded - value) < 1e-12 * std::abs(value) ? rounded : value;
}

std::optional<Scale> by_udunits(const std::string& from, const std::string& to, bool radians_count) {
  static std::mutex parser;  // UDUNITS keeps its parser's state in globals
  const std::lock_guard lock(parser);
  static ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    return ut_read_xml(nullptr);
  }();
  if (system == nullptr) fail("UDUNITS cannot read its table of units: install it, or correct UDUNITS2_XML_PATH");
  using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;
  const Unit given(ut_parse(system, from.c_str(), UT_UTF8), ut_free),
      wanted(ut_parse(system, to.c_str(), UT_UTF8), ut_free);
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(ut_get_converter(given.get(), wanted.get()),
                                                                         cv_free);
  if (!converter) return std::nullopt;
  if (radians_count) {
    std::string quotient(200, '\0');
    ut_format(Unit(ut_divide(given.get(), wanted.get()), ut_free).get(), quotient.data(), quotient.size() - 1,
              UT_ASCII | UT_DEFINITION);
    if (quotient.find("rad") != std::string::npos) return std::nullopt;
  }
  // UDUNITS also converts to reciprocals and logarithms, which are no scale.
  const double zero = cv_convert_double(converter.get(), 0), size = cv_convert_double(converter.get(), 1) - zero;
  if (!(std::abs(cv_convert_double(converter.get(), 2) - zero - 2 * size) < 1e-6 * size)) return std::nullopt;
  return Scale{nearest_short_decimal(size), nearest_short_decimal(zero)};
}

struct UnitFactor {
  std::string symbol;
  int power;
};

/// All that follows a stroke divides, as in `W/m K`. Empty if the text has more than symbols and their powers.
std::vector<UnitFactor> factors_of(const std::string& text) {
  const auto in_symbol = [](unsigned char c) { return std::isalpha(c) != 0 || c == '%'; };
  const auto is_digit = [](unsigned char c) { return std::isdigit(c) != 0; };
  std::vector<UnitFactor> factors;
  int sign = 1;
  for (std::size_t n = 0; n < text.size(); ++n) {
    const char c = text[n], before = n == 0 ? ' ' : text[n - 1];
    if (in_symbol(c)) {
      if (!in_symbol(before)) factors.push_back({"", sign});
      factors.back().symbol += c;
    } else if (c == '/') {
      sign = -1;
    } else if (is_digit(c) && !is_digit(before) && !factors.empty() && c != '0' && (c != '1' || before == '-')) {
      factors.back().power = (before == '-' ? -1 : sign) * (c - '0');
    } else if (std::string_view(" .,;:*^-_()[]<>").find(c) == std::string_view::npos &&
               !(factors.empty() && text.compare(n, 2, "1/") == 0)) {
      return {};
    }
  }
  return factors;
}

/// What a unit may mean, spelt for UDUNITS. The meanings measure different things, so at most one will fit.
std::vector<std::string> meanings_of(std::string_view unit, Spelling spelling) {
  const std::string plain = respelt(unit, plain_signs);
  std::vector<std::string> meanings;
  for (const bool physicists : {false, true}) {
    std::string as_written, all_dividing;
    for (auto [symbol, power] : factors_of(physicists ? respelt(plain, symbols_apart) : plain)) {
      if (symbol == "mK" && !as_written.empty()) symbol = "m K";
      if (physicists && physicists_symbols.contains(symbol)) symbol = physicists_symbols.at(symbol);
      // Even the power 1 would cost a temperature its zero.
      const auto raised = [&symbol = symbol](int to) {
        return to == 1 ? "(" + symbol + ")" : fmt::format("({})^{}", symbol, to);
      };
      all_dividing += as_written.empty() ? raised(power) : " " + raised(-std::abs(power));
      as_written += (as_written.empty() ? "" : " ") + raised(power);
    }
    if (!as_written.empty()) meanings.push_back(as_written);
    if (spelling == Spelling::header && all_dividing != as_written) meanings.push_back(all_dividing);
  }
  return meanings;
}

/// The cases in which to try a header's unit. Where the case is mixed, it tells M from m.
std::vector<std::string> cases_of(std::string_view unit) {
  const std::string lower = lower_case(unit), usual = respelt(lower, usual_case);
  if (unit == lower || std::none_of(unit.begin(), unit.end(), [](char c) { return c >= 'a' && c <= 'z'; }))
    return {usual, std::string(unit)};
  const std::size_t first = lower.find_first_not_of("([ ");
  return lower[first] == 'm' ? std::vector{std::string(unit)} : std::vector{std::string(unit), usual};
}

}  // namespace

std::optional<Scale> conversion(std::string_view from, const std::string& to, Spelling spelling) {
  constexpr std::size_t longest_unit = 200;
  if (from.size() > longest_unit) return std::nullopt;
  if (spelling == Spelling::udunits) return by_udunits(std::string(trim(from)), to, false);
  for (const std::string& text :
       spelling == Spelling::header ? cases_of(from) : std::vector{std::string(from), replace_all(from, " ", "")})
    for (const std::string& meaning : meanings_of(text, spelling))
      if (const std::optional<Scale> scale = by_udunits(meaning, to, true)) return scale;
  return std::nullopt;
}

std::optional<Scale> conversion(std::string_view from, Dimension to, Spelling spelling) {
  for (const auto& [base, size] : units_of(to).bases)
    if (const std::optional<Scale> scale = conversion(from, base, spelling))
      return Scale{scale->size * size, scale->zero};
  return std::nullopt;
}

std::vector<std::string_view> usual_units(Dimension dimension) { return split(units_of(dimension).usual, ' '); }

}  // namespace viscoheat
