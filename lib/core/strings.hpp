// Small operations on text.
#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace viscoheat {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// The pieces between separators, trimmed; empty ones are kept.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The lines of a text, not trimmed.
std::vector<std::string_view> lines_of(std::string_view text);

/// The finite number that is the whole of `text`, if it is one.
std::optional<double> to_number(std::string_view text);
std::optional<long> to_integer(std::string_view text);

/// `text` in quotes for a message, shortened and without control characters.
std::string excerpt(std::string_view text);

/// The number of characters in UTF-8 text.
std::size_t character_count(std::string_view text);

/// The items with a separator between them, each written by `format`. It compiles much faster than fmt::join.
template <typename Range>
std::string listed(const Range& items, std::string_view separator = ", ",
                   fmt::format_string<decltype(*std::begin(items))> format = "{}") {
  std::string text;
  for (std::string_view before; const auto& item : items)
    text.append(std::exchange(before, separator)).append(fmt::vformat(format, fmt::make_format_args(item)));
  return text;
}

}  // namespace viscoheat
