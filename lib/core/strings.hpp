// Small operations on text.
#pragma once

#include <optional>
#include <string>
#include <string_view>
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

}  // namespace viscoheat
