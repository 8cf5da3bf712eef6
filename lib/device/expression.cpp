#include "device/expression.hpp"

#include <muParser.h>

#include <cmath>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

struct Expression::Formula {
  mu::Parser parser;
  std::array<double, 4> variables = {};
  double length_unit = 1;
  std::string name;
};

namespace {

/// The parser would take `x = 3` as an assignment.
bool assigns(std::string text) {
  for (const char* comparison : {"==", "<=", ">=", "!="}) text = replace_all(text, comparison, " ");
  return text.find('=') != std::string::npos;
}

}  // namespace

Expression::Expression(const std::string& text, Dimension dimension, double length_unit, std::string name) {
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
  formula_->name = std::move(name);
  mu::Parser& parser = formula_->parser;
  try {
    for (std::size_t n = 0; n < 4; ++n) parser.DefineVar(std::string(1, "xyzt"[n]), &formula_->variables.at(n));
    parser.DefineConst("pi", pi);
    parser.SetExpr(text);
    parser.Eval();
    if (parser.GetNumResults() != 1) fail("{} has a comma outside a function: write a decimal point", excerpt(text));
    depends_on_time_ = parser.GetUsedVar().contains("t");
    depends_on_place_ = parser.GetUsedVar().size() > (depends_on_time_ ? 1 : 0);
  } catch (const mu::Parser::exception_type& error) {
    fail("it is neither a quantity ({}) nor a formula in x, y, z and t ({})", as_quantity, error.GetMsg());
  }
}

double Expression::operator()(const Vector3& position, double time) const {
  if (!formula_) return constant_;
  const Vector3 place = position / formula_->length_unit;
  formula_->variables = {place.x(), place.y(), place.z(), time};
  const double value = formula_->parser.Eval();
  if (!std::isfinite(value))
    fail("{} is not finite at ({:g}) and t = {:g} s", formula_->name, fmt::join(place, ", "), time);
  return value;
}

}  // namespace viscoheat
