#include "import/shengbte/namelist.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/strings.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

/// Removes and returns the text before the first of `stops`.
std::string_view take_until(std::string_view& text, std::string_view stops) {
  const std::string_view taken = text.substr(0, text.find_first_of(stops));
  text.remove_prefix(taken.size());
  return taken;
}

void skip_blanks_and_comments(std::string_view& text) {
  const auto skip_blanks = [&] { text.remove_prefix(std::min(text.find_first_not_of(" \t\n\v\f\r"), text.size())); };
  for (skip_blanks(); text.starts_with('!'); skip_blanks()) take_until(text, "\n");
}

/// Removes and returns what stands between the first character and `closing`.
std::string_view take_enclosed(std::string_view& text, char closing) {
  const std::size_t end = text.find(closing, 1);
  if (end == std::string_view::npos) fail("the {} in {} is not closed", text.front(), excerpt(text));
  const std::string_view inner = text.substr(1, end - 1);
  text.remove_prefix(end + 1);
  return inner;
}

/// The elements that subscripts such as `:,2` stand for. A single element stands for all from it on.
std::vector<long> subscripted(std::string_view subscripts, const std::vector<int>& shape) {
  const auto parts = split(subscripts, ',');
  if (!subscripts.empty() && parts.size() != shape.size()) fail("({}) has the wrong number of subscripts", subscripts);
  std::vector<long> elements = {0};
  long stride = 1;
  for (std::size_t axis = 0; axis < shape.size(); stride *= shape[axis++]) {
    const auto ends = split(subscripts.empty() ? ":" : parts[axis], ':');
    const auto end_or = [](std::string_view end, long fallback) {
      return end.empty() ? fallback : to_integer(end).value_or(0);
    };
    const long low = end_or(ends.front(), 1), high = end_or(ends.back(), shape[axis]);
    if (ends.size() > 2 || low < 1 || high < low || high > shape[axis])
      fail("{} is out of bounds", excerpt(subscripts));
    std::vector<long> wider;
    for (long index = low; index <= high; ++index)
      for (const long element : elements) wider.push_back(element + (index - 1) * stride);
    elements = std::move(wider);
  }
  if (subscripts.find(':') == std::string_view::npos)
    while (elements.back() + 1 < stride) elements.push_back(elements.back() + 1);
  return elements;
}

}  // namespace

Namelist::Namelist(std::string_view text) {
  for (skip_blanks_and_comments(text); !text.empty(); skip_blanks_and_comments(text)) {
    if (text.front() != '&' && text.front() != '$') {
      take_until(text, "\n");
    } else if (const std::string_view group = take_until(text, " \t\n,/!"); lower_case(group.substr(1)) != "end") {
      groups_.insert("&" + lower_case(group.substr(1)));
      with_context(excerpt(group), [&] { read_group(text); });
    }
  }
}

void Namelist::read_group(std::string_view& text) {
  Assignment* current = nullptr;
  bool after_value = false;
  for (skip_blanks_and_comments(text); !text.empty(); skip_blanks_and_comments(text)) {
    if (text.front() == '/' || text.front() == '&' || text.front() == '$') return;
    if (text.front() == ',') {
      if (!std::exchange(after_value, false) && current != nullptr) current->values.push_back({std::nullopt, 1});
      text.remove_prefix(1);
      continue;
    }
    std::string_view word = take_until(text, " \t\n\v\f\r,/&$!=('\"");
    const bool quoted = text.starts_with('\'') || text.starts_with('"');
    const std::string_view literal = quoted ? take_enclosed(text, text.front()) : "";
    skip_blanks_and_comments(text);
    if (!quoted && (text.starts_with('(') || text.starts_with('='))) {
      const std::string_view subscripts = text.starts_with('(') ? trim(take_enclosed(text, ')')) : "";
      skip_blanks_and_comments(text);
      if (!text.starts_with('=')) fail("an = is missing after {}", excerpt(word));
      text.remove_prefix(1);
      current = &assignments_[lower_case(word)].emplace_back(Assignment{std::string(subscripts), {}});
      after_value = false;
      continue;
    }
    if (current == nullptr) fail("{} stands before any name", excerpt(word));
    long repeats = 1;
    if (const auto star = word.find('*'); star != std::string_view::npos) {
      repeats = to_integer(word.substr(0, star)).value_or(0);
      if (repeats < 1) fail("{} has no valid repeat count", excerpt(word));
      word.remove_prefix(star + 1);
    }
    current->values.push_back(
        {word.empty() && !quoted ? std::nullopt : std::optional<std::string>(trim(quoted ? literal : word)), repeats});
    after_value = true;
  }
  fail("the group is not closed by / or &end: the file is truncated");
}

std::vector<std::string> Namelist::words(const std::string& name, const std::vector<int>& shape,
                                         const std::optional<std::string>& fallback) const {
  std::vector<std::optional<std::string>> elements(subscripted("", shape).size(), fallback);
  const std::vector<Assignment> none;
  for (const Assignment& assignment : has(name) ? assignments_.at(name) : none) {
    const std::vector<long> targets = with_context(name, [&] { return subscripted(assignment.subscripts, shape); });
    std::size_t next = 0;
    for (const Value& value : assignment.values) {
      if (value.text && value.repeats > static_cast<long>(targets.size() - next))
        fail("{} is given too many values", name);
      for (long n = 0; n < value.repeats && next < targets.size(); ++n, ++next)
        if (value.text) elements[targets[next]] = value.text;
    }
  }
  std::vector<std::string> words;
  for (const auto& element : elements) {
    if (!element)
      fail("{} is {}", name, has(name) ? fmt::format("incomplete: it needs {} values", elements.size()) : "missing");
    words.push_back(*element);
  }
  return words;
}

std::vector<std::string> Namelist::names() const {
  std::vector<std::string> names;
  for (const auto& entry : assignments_) names.push_back(entry.first);
  return names;
}

std::vector<bool> Namelist::assigned(const std::string& name, const std::vector<int>& shape) const {
  std::vector<bool> assigned;
  for (const std::string& word : words(name, shape, "")) assigned.push_back(!word.empty());
  return assigned;
}

std::vector<double> Namelist::numbers(const std::string& name, const std::vector<int>& shape,
                                      const std::optional<std::string>& fallback) const {
  std::vector<double> numbers;
  for (const std::string& word : words(name, shape, fallback)) {
    const auto number = fortran_number(word);
    if (!number || std::abs(*number) > 1e30) fail("{}: {} is not a number", name, excerpt(word));
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<int> Namelist::counts(const std::string& name, const std::vector<int>& shape, int most) const {
  std::vector<int> counts;
  for (const double number : numbers(name, shape)) {
    if (number < 1 || number > most || number != std::round(number))
      fail("{} must be from 1 to {}, and is {:g}", name, most, number);
    counts.push_back(static_cast<int>(number));
  }
  return counts;
}

bool Namelist::flag(const std::string& name, bool fallback) const {
  const std::string word = words(name, {}, fallback ? "T" : "F").front();
  const auto value = fortran_logical(word);
  if (!value) fail("{}: {} is neither .true. nor .false.", name, excerpt(word));
  return *value;
}

}  // namespace viscoheat
