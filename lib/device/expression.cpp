#include "device/expression.hpp"

#include <muParser.h>

#include <charconv>
#include <cmath>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

struct Expression::Formula {
  mu::Parser parser;
  std::array<double, 4> variables = {};
  double length_unit = 1;
};

namespace {

/// The parser would take `x = 3` as an assignment.
bool assigns(std::string text) {
  for (const char* comparison : {"==", "<=", ">=", "!="}) text = replace_all(text, comparison, " ");
  return text.find('=') != std::string::npos;
}

std::vector<double> numbers_in(std::string_view text) {
  std::vector<double> numbers;
  for (std::size_t at = 0; (at = text.find_first_of("0123456789.", at)) != std::string_view::npos;) {
    const char* end = std::from_chars(text.data() + at, text.data() + text.size(), numbers.emplace_back()).ptr;
    at = std::max<std::size_t>(at + 1, end - text.data());
  }
  return numbers;
}

}  // namespace

Expression::Expression(const std::string& text, Dimension dimension, double length_unit, std::string name)
    : name_(std::move(name)) {
  if (to_number(text) == 0.0) return;
  std::string as_quantity;
  try {
    constant_ = parse_quantity(text, dimension);
    return;
  } catch (const Error& error) {
    if (to_number(text)) throw;
    as_quantity = error.what();
  }
  if (assigns(text)) fail("{} has a single =: compare with ==", excerpt(text));
  formula_ = std::make_shared<Formula>();
  formula_->length_unit = length_unit;
  numbers_ = numbers_in(text);
  mu::Parser& parser = formula_->parser;
  try {
    for (std::size_t n = 0; n < 4; ++n) parser.DefineVar(std::string(1, "xyzt"[n]), &formula_->variables.at(n));
    parser.DefineConst("pi", pi);
    parser.SetExpr(text);
    parser.Eval();
    if (parser.GetNumResults() != 1) fail("{} has a comma outside a function: write a decimal point", excerpt(text));
    for (std::size_t n = 0; n < 4; ++n) uses_.at(n) = parser.GetUsedVar().contains(std::string(1, "xyzt"[n]));
  } catch (const mu::Parser::exception_type& error) {
    fail("it is neither a quantity ({}) nor a formula in x, y, z and t ({})", as_quantity, error.GetMsg());
  }
}

double Expression::unchecked(const Vector3& position, double time) const {
  if (!formula_) return constant_;
  const Vector3 place = position / formula_->length_unit;
  formula_->variables = {place.x(), place.y(), place.z(), time};
  return formula_->parser.Eval();
}

double Expression::operator()(const Vector3& position, double time) const {
  const double value = unchecked(position, time);
  if (!std::isfinite(value))
    fail("{} is not finite at ({:g}) and t = {:g} s", name_, fmt::join(Vector3(position / formula_->length_unit), ", "),
         time);
  return value;
}

}  // namespace viscoheat
