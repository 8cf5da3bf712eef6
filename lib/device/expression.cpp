#include "device/expression.hpp"

#include <charconv>
#include <cmath>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

namespace {

std::vector<double> numbers_in(std::string_view text) {
  std::vector<double> numbers;
  for (std::size_t at = 0; (at = text.find_first_of("0123456789.", at)) != std::string_view::npos;) {
    const char* end = std::from_chars(text.data() + at, text.data() + text.size(), numbers.emplace_back()).ptr;
    at = std::max<std::size_t>(at + 1, end - text.data());
  }
  return numbers;
}

}  // namespace

Expression::Expression(const std::string& text, Dimension dimension, double length_unit, std::string name,
                       bool axisymmetric)
    : length_unit_(length_unit), name_(std::move(name)) {
  if (to_number(text) == 0.0) return;
  std::string as_quantity;
  try {
    constant_ = parse_quantity(text, dimension);
    return;
  } catch (const Error& error) {
    if (to_number(text)) throw;
    as_quantity = error.what();
  }
  const std::vector<std::string> variables =
      axisymmetric ? std::vector<std::string>{"t", "r", "z"} : std::vector<std::string>{"t", "x", "y", "z"};
  formula_ = with_context(fmt::format("it is no quantity ({}), so it is read as a formula", as_quantity),
                          [&] { return Formula(text, variables); });
  numbers_ = numbers_in(text);
  for (int n = 0; n < static_cast<int>(variables.size()); ++n) uses_.at((n + 3) % 4) = formula_->uses(n);
}

double Expression::unchecked(const Vector3& position, double time) const {
  if (!formula_) return constant_;
  const Vector3 place = position / length_unit_;
  return (*formula_)({time, place.x(), place.y(), place.z()});
}

double Expression::operator()(const Vector3& position, double time) const {
  const double value = unchecked(position, time);
  if (!std::isfinite(value))
    fail("{} is not finite at ({}) and t = {:g} s", name_, listed(Vector3(position / length_unit_), ", ", "{:g}"),
         time);
  return value;
}

}  // namespace viscoheat
