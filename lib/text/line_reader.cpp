#include "text/line_reader.hpp"

#include <algorithm>

#include "core/strings.hpp"

namespace viscoheat {

std::optional<double> fortran_number(std::string_view word) {
  if (const auto plain = to_number(word)) return plain;
  const std::size_t exponent = word.find_first_of("dDqQ+-", 1);
  if (exponent == std::string_view::npos) return std::nullopt;
  const bool letter = word[exponent] != '+' && word[exponent] != '-';
  if (!letter && word.size() - exponent != 4) return std::nullopt;
  return to_number(fmt::format("{}e{}", word.substr(0, exponent), word.substr(exponent + (letter ? 1 : 0))));
}

std::optional<bool> fortran_logical(std::string_view word) {
  const std::string letters = replace_all(lower_case(word), ".", "");
  if (letters == "t" || letters == "true") return true;
  if (letters == "f" || letters == "false") return false;
  return std::nullopt;
}

std::string_view LineReader::whole_line() {
  const std::size_t end = std::min(rest_.find('\n'), rest_.size());
  const std::string_view line = rest_.substr(0, end);
  rest_.remove_prefix(std::min(end + 1, rest_.size()));
  ++line_number_;
  return trim(line);
}

LineReader& LineReader::line(std::string_view what) {
  if (line_has_more()) fail_here("unexpected {} after {}", excerpt(trim(line_)), what_);
  what_ = what;
  do {
    if (rest_.empty()) fail_here("the file ends where {} should follow: it is truncated", what);
    line_ = whole_line();
  } while (line_.empty());
  return *this;
}

bool LineReader::line_has_more() const { return !line_.empty(); }

bool LineReader::at_end() const {
  return !line_has_more() && rest_.find_first_not_of(" \t\n") == std::string_view::npos;
}

void LineReader::expect_end(std::string_view after) {
  if (!at_end()) line("").fail_here("the file goes on after {}, so its header counts too few", after);
}

std::string_view LineReader::word() {
  if (line_.empty()) fail_here("the line ends too early for {}{}", what_, at_end() ? ": the file is truncated" : "");
  const bool quoted = line_.front() == '\'' || line_.front() == '"';
  const std::size_t end = std::min(quoted ? line_.find(line_.front(), 1) : line_.find_first_of(" \t"), line_.size());
  const std::string_view word = quoted ? trim(line_.substr(1, end - 1)) : line_.substr(0, end);
  line_ = trim(line_.substr(std::min(end + 1, line_.size())));
  return word;
}

double LineReader::number() {
  const std::string_view text = word();
  const auto value = fortran_number(text);
  const bool ends_text = text.data() + text.size() == rest_.data();
  if (!value || std::abs(*value) > 1e30)
    fail_here("{} is not a number, in {}{}", excerpt(text), what_, ends_text ? ": the file is truncated" : "");
  // A file cut within its very last number would otherwise lose an exponent unnoticed.
  const std::size_t exponent = text.size() - std::min(text.find_first_of("eEdD"), text.size());
  if (ends_text && exponent < last_exponent_ && *value != 0)
    fail_here("the file ends within the number {}: it is truncated", excerpt(text));
  last_exponent_ = exponent;
  return *value;
}

int LineReader::integer(long least, long most) {
  const std::string_view text = word();
  const auto value = to_integer(text);
  if (!value) fail_here("{} is not a whole number, in {}", excerpt(text), what_);
  if (*value < least || *value > most)
    fail_here("{} stands in {}, where {} is expected", *value, what_,
              least == most ? std::to_string(least) : fmt::format("a number from {} to {}", least, most));
  return static_cast<int>(*value);
}

Vector3 LineReader::vector() { return Vector3{number(), number(), number()}; }

Vector3i LineReader::integers(long most) {
  Vector3i values;
  for (int& value : values) value = integer(-most, most);
  return values;
}

Matrix3 LineReader::matrix(std::string_view what) {
  Matrix3 matrix;
  for (auto row : matrix.rowwise()) row = line(what).vector();
  return matrix;
}

void LineReader::expect_lines(double count, std::string_view of_what) const {
  constexpr double shortest_line = 6;
  if (count * shortest_line > static_cast<double>(rest_.size()) + 1)
    fail_here("the header promises {:.0f} lines of {}, more than the file holds: it is truncated", count, of_what);
}

}  // namespace viscoheat
