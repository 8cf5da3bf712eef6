#include "text/formula.hpp"

#include <muParser.h>

#include <algorithm>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

struct Formula::Parser : mu::Parser {
  std::vector<double> values;
};

namespace {

/// The parser would take `x = 3` as an assignment, and `2 < x < 4` as `(2 < x) < 4`, which always holds.
void check_comparisons(const std::string& text) {
  std::string marked = text;
  for (const char* comparison : {"==", "<=", ">=", "!=", ">"}) marked = replace_all(marked, comparison, "<");
  if (marked.find('=') != std::string::npos) fail("{} has a single =: compare with ==", excerpt(text));
  std::vector<bool> compared = {false};  // for each open bracket
  for (const char symbol : marked) {
    if (symbol == '(') compared.push_back(false);
    if (symbol == ')' && compared.size() > 1) compared.pop_back();
    if (std::string_view("&|?:,").find(symbol) != std::string_view::npos) compared.back() = false;
    if (symbol != '<') continue;
    if (compared.back()) fail("{} has two comparisons in a row: join them with &&, as in 2<x && x<4", excerpt(text));
    compared.back() = true;
  }
}

}  // namespace

Formula::Formula(const std::string& text, const std::vector<std::string>& variables)
    : parser_(std::make_shared<Parser>()) {
  check_comparisons(text);
  parser_->values.resize(variables.size());
  try {
    for (std::size_t n = 0; n < variables.size(); ++n) parser_->DefineVar(variables[n], &parser_->values[n]);
    parser_->DefineConst("pi", pi);
    parser_->SetExpr(text);
    parser_->Eval();
    if (parser_->GetNumResults() != 1) fail("{} has a comma outside a function: write a decimal point", excerpt(text));
    for (const std::string& name : variables) uses_.push_back(parser_->GetUsedVar().contains(name));
  } catch (const mu::Parser::exception_type& error) {
    fail("{} is no formula in {} ({})", excerpt(text), listed(variables), error.GetMsg());
  }
}

double Formula::operator()(std::initializer_list<double> values) const {
  std::copy_n(values.begin(), std::min(values.size(), parser_->values.size()), parser_->values.begin());
  return parser_->Eval();
}

}  // namespace viscoheat
