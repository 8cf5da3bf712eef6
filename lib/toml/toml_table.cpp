#include "toml/toml_table.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

const toml::table& table_of(const toml::node& node) {
  if (!node.is_table()) fail("a table is expected");
  return *node.as_table();
}

void lower_keys(toml::node& node) {
  if (node.is_array())
    for (toml::node& element : *node.as_array()) lower_keys(element);
  if (!node.is_table()) return;
  toml::table& table = *node.as_table();
  std::vector<std::string> keys;
  for (const auto& entry : table) keys.emplace_back(entry.first.str());
  for (const std::string& key : keys) {
    toml::node& value = table.at(key);
    lower_keys(value);
    if (key == lower_case(key)) continue;
    if (table.contains(lower_case(key)))
      fail("line {}: the key {} comes twice", value.source().begin.line, excerpt(key));
    value.visit([&](auto& moved) { table.insert(lower_case(key), std::move(moved)); });
    table.erase(key);
  }
}

/// Where the comment or the string ends that starts at `at`.
std::size_t end_of_free_text(std::string_view text, std::size_t at) {
  const char mark = text[at];
  if (mark == '#') return std::min(text.find('\n', at), text.size());
  const std::string triple(3, mark);
  const std::string_view closing = std::string_view(triple).substr(0, text.substr(at, 3) == triple ? 3 : 1);
  for (at += closing.size(); at < text.size() && !text.substr(at).starts_with(closing); ++at)
    if (mark == '"' && text[at] == '\\') ++at;
  return std::min(text.find_first_not_of(mark, at), text.size());
}

// toml++ limits the nesting of brackets, but not that of dotted keys.
void check_dotted_keys(std::string_view text) {
  constexpr int max_dots = 100;
  int dots = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    dots = c == '.' ? dots + 1 : c == '\n' || c == ',' ? 0 : dots;
    if (dots > max_dots)
      fail("line {}: a key has more than {} dots", 1 + std::count(text.begin(), text.begin() + at, '\n'), max_dots);
    at = c == '#' || c == '"' || c == '\'' ? end_of_free_text(text, at) : at + 1;
  }
}

}  // namespace

toml::table parse_toml(std::string_view text) {
  check_dotted_keys(text);
  try {
    toml::table document = toml::parse(text);
    lower_keys(document);
    return document;
  } catch (const toml::parse_error& error) {
    fail("line {}: {} (text and quantities go in straight quotes, as in \"70 K\")", error.source().begin.line,
         error.description());
  }
}

TomlTable::TomlTable(const toml::node& node, const std::vector<std::string_view>& known) : table_(table_of(node)) {
  for (const auto& [key, value] : table_)
    if (std::find(known.begin(), known.end(), key.str()) == known.end())
      fail("{}unknown key {}; here the keys are {}", place_of(value, ""), excerpt(key.str()), listed(known));
}

double TomlTable::positive(std::string_view key, Dimension dimension) const {
  return get(key, [&](const toml::node& node) { return positive_from(node, dimension); });
}

int TomlTable::integer(std::string_view key, int least, int most) const {
  return get(key, [&](const toml::node& node) {
    const double value = number_of(node);
    if (value < least || value > most || value != std::round(value))
      fail("must be a whole number from {} to {}", least, most);
    return static_cast<int>(value);
  });
}

std::vector<TomlTable> TomlTable::entries(std::string_view key, const std::vector<std::string_view>& known) const {
  std::vector<TomlTable> tables;
  if (has(key))
    get(key, [&](const toml::node& list) {
      if (!list.is_array()) fail("write each as [[{}]], with double brackets", key);
      for (const toml::node& entry : array_of(list)) tables.emplace_back(entry, known);
    });
  return tables;
}

void TomlTable::refuse(std::string_view key, std::string_view reason) const {
  if (has(key)) get(key, [&](const toml::node&) { fail("{}", reason); });
}

std::string_view TomlTable::one_of(const std::vector<std::string_view>& keys) const {
  const auto present = [&](std::string_view key) { return has(key); };
  if (std::count_if(keys.begin(), keys.end(), present) != 1)
    fail("{}exactly one of {} is needed here", place_of(table_, ""), listed(keys));
  return *std::find_if(keys.begin(), keys.end(), present);
}

std::string TomlTable::text_of(const toml::node& node) {
  if (node.is_number()) return fmt::format("{}", node.value_or(0.0));
  if (!node.is_string()) fail("text in quotes is expected");
  return node.value_or(std::string());
}

double TomlTable::number_of(const toml::node& node) {
  const double value = node.is_number() ? node.value_or(static_cast<double>(NAN)) : NAN;
  if (!(std::abs(value) < 1e15)) fail("a number is expected, without quotes or unit");
  return value;
}

std::vector<double> TomlTable::numbers_of(const toml::node& node, std::size_t count) {
  if (count == 1 && !node.is_array()) return {number_of(node)};
  if (array_of(node).size() != count) fail("{} numbers in brackets are expected", count);
  std::vector<double> numbers;
  for (const toml::node& element : array_of(node)) numbers.push_back(number_of(element));
  return numbers;
}

const toml::array& TomlTable::array_of(const toml::node& node) {
  if (!node.is_array()) fail("a list in brackets is expected");
  if (node.as_array()->size() > max_list_length) fail("a list may hold at most {} entries", max_list_length);
  return *node.as_array();
}

double positive_from(const toml::node& node, Dimension dimension) {
  const double value = parse_quantity(TomlTable::text_of(node), dimension);
  if (value <= 0) fail("must be above zero");
  return value;
}

double distance_from(const toml::node& node) {
  const std::string text = TomlTable::text_of(node);
  const double length = to_number(text) == 0.0 ? 0 : parse_quantity(text, Dimension::length);
  if (length < 0) fail("must not be negative");
  return length;
}

Vector3 axis_from(const toml::node& node) {
  if (node.is_string()) {
    const std::string name = lower_case(trim(TomlTable::text_of(node)));
    if (name != "x" && name != "y" && name != "z") fail("it must be \"x\", \"y\", \"z\" or three numbers in brackets");
    return Vector3::Unit(name[0] - 'x');
  }
  const Vector3 given = Vector3::Map(TomlTable::numbers_of(node, 3).data());
  if (given.norm() < 1e-12) fail("must not be zero");
  return given.normalized();
}

bool flag_from(const toml::node& node) {
  const std::string text = node.is_string() ? lower_case(TomlTable::text_of(node)) : "";
  if (!node.is_boolean() && text != "true" && text != "false") fail("true or false is expected");
  return node.is_boolean() ? node.value_or(false) : text == "true";
}

bool names_low_pass(const toml::node& node) {
  const std::string name = lower_case(TomlTable::text_of(node));
  if (name != "grey" && name != "gray" && name != "low_pass") fail("it must be \"low_pass\" or \"grey\"");
  return name == "low_pass";
}

std::vector<double> ascending_list(const toml::node& node, Dimension dimension) {
  std::vector<std::string> items;
  if (node.is_array())
    for (const toml::node& item : TomlTable::array_of(node)) items.push_back(TomlTable::text_of(item));
  std::vector<double> list = parse_list(node.is_array() ? listed(items, ",") : TomlTable::text_of(node), dimension);
  std::sort(list.begin(), list.end());
  return list;
}

std::vector<std::string> names_of(const std::vector<TomlTable>& tables, std::string_view kind) {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const TomlTable& table : tables) {
    names.push_back(table.has("name") ? table.text("name") : fmt::format("{} {}", kind, names.size() + 1));
    if (!seen.insert(names.back()).second) fail("two [[{}]] entries have the name {}", kind, excerpt(names.back()));
  }
  return names;
}

}  // namespace viscoheat
