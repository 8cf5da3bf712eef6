#include "device/time_factors.hpp"

#include <algorithm>
#include <cctype>

namespace viscoheat {
namespace {

using Terms = std::vector<TimedTerm>;

constexpr int deepest_split = 30;

bool is_in_word(char symbol) { return std::isalnum(static_cast<unsigned char>(symbol)) != 0 || symbol == '_'; }

/// Whether one of these letters stands alone, as a variable.
bool has_variable(std::string_view text, std::string_view letters) {
  for (std::size_t at = 0; (at = text.find_first_of(letters, at)) != std::string_view::npos; ++at)
    if ((at == 0 || !is_in_word(text[at - 1])) && (at + 1 == text.size() || !is_in_word(text[at + 1]))) return true;
  return false;
}

bool has_place(std::string_view text) { return has_variable(text, "xyzr"); }

/// Whether a value ends just before `at`. If not, what follows is a sign, or the rest of an operator or an exponent.
bool follows_value(std::string_view text, std::size_t at) {
  if (at == 0) return false;
  const auto in_number = [](char symbol) { return symbol == '.' || (symbol >= '0' && symbol <= '9'); };
  if (at > 1 && std::tolower(text[at - 1]) == 'e' && in_number(text[at - 2])) return false;
  return is_in_word(text[at - 1]) || text[at - 1] == ')' || text[at - 1] == '.';
}

/// The text, cut before each of these operators that is outside all brackets.
std::vector<std::string_view> operands(std::string_view text, std::string_view operators) {
  std::vector<std::string_view> pieces;
  std::size_t start = 0;
  for (std::size_t at = 0, depth = 0; at < text.size(); ++at) {
    if (text[at] == '(') ++depth;
    if (text[at] == ')') --depth;
    if (depth > 0 || operators.find(text[at]) == std::string_view::npos || !follows_value(text, at)) continue;
    pieces.push_back(text.substr(start, at - start));
    start = at;
  }
  pieces.push_back(text.substr(start));
  return pieces;
}

std::string bracketed(std::string_view text) { return std::string("(").append(text).append(")"); }

std::string product_text(const std::string& a, const std::string& b) {
  return a == "1" ? b : b == "1" ? a : bracketed(a) + "*" + bracketed(b);
}

TimedTerm unsplit(std::string_view text) {
  return has_place(text) ? TimedTerm{"1", std::string(text)} : TimedTerm{std::string(text), "1"};
}

void multiply_terms(Terms& terms, const TimedTerm& factor) {
  for (TimedTerm& term : terms)
    term = {product_text(term.of_time, factor.of_time), product_text(term.rest, factor.rest),
            term.may_underflow || factor.may_underflow};
}

Terms split_terms(std::string_view text, int depth);

/// Only one of the factors is multiplied out, so that the terms stay few.
Terms split_product(const std::vector<std::string_view>& factors, int depth) {
  Terms terms = {{"1", "1"}};
  for (std::string_view factor : factors) {
    const bool divides = factor.starts_with('/');
    if (divides || factor.starts_with('*')) factor.remove_prefix(1);
    Terms own = divides ? Terms{unsplit("1/" + bracketed(factor))} : split_terms(factor, depth);
    if (terms.size() == 1) std::swap(terms, own);
    multiply_terms(terms, own.size() == 1 ? own.front() : unsplit(factor));
  }
  return terms;
}

/// Conditions that are joined by &&.
TimedTerm split_conditions(const std::vector<std::string_view>& conditions) {
  TimedTerm term = {"1", "1"};
  for (const std::string_view condition : conditions)
    (has_place(condition) ? term.rest : term.of_time).append(condition.starts_with('&') ? "" : "&&").append(condition);
  return term;
}

/// exp(a + b) = exp(a) exp(b)
TimedTerm split_exponential(std::string_view text, int depth) {
  TimedTerm sums = {"0", "0"};
  for (const TimedTerm& term : split_terms(text.substr(text.find('(')), depth)) {
    if (term.may_underflow) return unsplit(text);
    (term.rest == "1" ? sums.of_time : sums.rest) += "+" + bracketed(product_text(term.of_time, term.rest));
  }
  return {"exp" + bracketed(sums.of_time), "exp" + bracketed(sums.rest), true};
}

/// Goes through the operators from the weakest to the strongest.
Terms split_terms(std::string_view text, int depth) {
  const auto has = [&](std::string_view operators) { return operands(text, operators).size() > 1; };
  if (!has_place(text) || !has_variable(text, "t") || ++depth > deepest_split || has("?|")) return {unsplit(text)};
  if (has("&")) return {split_conditions(operands(text, "&"))};
  if (has("<>=!")) return {unsplit(text)};
  Terms terms;
  if (has("+-")) {
    for (const std::string_view addend : operands(text, "+-"))
      for (TimedTerm& term : split_terms(addend.substr(addend.starts_with('+') ? 1 : 0), depth))
        terms.push_back(std::move(term));
    return terms;
  }
  if (has("*/")) return split_product(operands(text, "*/"), depth);
  if (text.starts_with('-')) {
    terms = split_terms(text.substr(1), depth);
    multiply_terms(terms, {"-1", "1"});
    return terms;
  }
  if (has("^")) return {unsplit(text)};
  if (text.starts_with('(')) return split_terms(text.substr(1, text.size() - 2), depth);
  return {text.starts_with("exp(") ? split_exponential(text, depth) : unsplit(text)};
}

}  // namespace

std::vector<TimedTerm> timed_terms(std::string_view formula) {
  std::string text(formula);
  std::erase_if(text, [](unsigned char symbol) { return symbol <= ' '; });
  return split_terms(text, 0);
}

}  // namespace viscoheat
