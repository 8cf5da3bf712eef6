#include "text/rounding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/strings.hpp"

namespace viscoheat {

Table rounded(Table table, int digits, std::size_t exact_columns) {
  for (auto& row : table.rows)
    for (std::size_t column = exact_columns; column < row.size(); ++column)
      if (double* number = std::get_if<double>(&row[column]))
        *number = to_number(fmt::format("{:.{}g}", *number, digits)).value_or(*number);
  return table;
}

std::string with_uncertainty(double value, double uncertainty) {
  if (!(uncertainty > 0 && std::isfinite(uncertainty))) return fmt::format("{:.3g}", value);
  const auto decade = [](double number) { return static_cast<int>(std::floor(std::log10(number))); };
  const int first = decade(std::max(std::abs(value), uncertainty)), last = std::max(decade(uncertainty / 3), first - 5);
  const int exponent = first < -2 || first > 5 ? first : 0;
  const double step = std::pow(10.0, last), shown_step = std::pow(10.0, last - exponent);
  const std::string pair = fmt::format("{0:.{2}f} ± {1:.{2}f}", std::round(value / step) * shown_step,
                                       std::ceil(uncertainty / step - 1e-9) * shown_step, std::max(0, exponent - last));
  return exponent == 0 ? pair : fmt::format("({})e{:+03}", pair, exponent);
}

}  // namespace viscoheat
