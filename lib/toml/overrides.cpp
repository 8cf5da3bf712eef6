#include "toml/overrides.hpp"

#include <algorithm>
#include <optional>

#include "core/strings.hpp"
#include "toml/toml_table.hpp"

namespace viscoheat {
namespace {

constexpr int max_tables_in_key = 3;

[[noreturn]] void fail_as_no_override(const std::string& text) {
  fail("{} is not KEY=VALUE, as in grain_size=5um or boundary.hot.temperature=85K", excerpt(text));
}

/// Whether the first part of a key is its last.
bool at_last_part(std::string_view text) { return text.find('.') >= text.find('='); }

/// Takes the text before the first dot or equals sign, and that sign.
std::string take_part(std::string_view& text) {
  const std::size_t end = std::min(text.find_first_of(".="), text.size());
  const std::string_view part = trim(text.substr(0, end));
  text = trim(text.substr(std::min(end + 1, text.size())));
  return std::string(part);
}

/// What follows `name` and a dot, if `key` starts with those. The name may be in quotes, as in TOML.
std::optional<std::string_view> after_name(std::string_view key, const std::string& name) {
  for (const std::string& spelt : {name, '"' + name + '"'})
    if (key.starts_with(spelt))
      if (const std::string_view rest = trim(key.substr(spelt.size())); rest.starts_with('.'))
        return trim(rest.substr(1));
  return std::nullopt;
}

toml::table& entry_of(toml::array& list, const std::string& kind, std::string_view& key) {
  std::vector<std::string> names;
  for (toml::node& entry : list) {
    const toml::node* name = entry.as_table()->get("name");
    names.push_back(name == nullptr ? std::to_string(names.size() + 1) : TomlTable::text_of(*name));
  }
  const auto starts_key = [&](const std::string& name) { return after_name(key, name).has_value(); };
  if (at_last_part(key) && std::none_of(names.begin(), names.end(), starts_key))
    fail("say which {0} it is, by its name or its number, as in {0}.1.{1}", kind, take_part(key));
  return *list[take_entry(key, names, kind)].as_table();
}

/// Numbers, lists, tables and true or false are read as TOML. Anything else is text, and needs no quotes.
void assign(toml::table& table, const std::string& key, const std::string& value) {
  try {
    // A copy belongs to no line of the file.
    const toml::table parsed = parse_toml("value = " + value);
    parsed.at("value").visit([&](const auto& node) { table.insert_or_assign(key, node); });
  } catch (const Error&) {
    table.insert_or_assign(key, value);
  }
}

/// Replaces the item of a list of values that has this number from 1.
void assign_item(toml::array& list, const std::string& key, const std::string& number, const std::string& value) {
  const long place = to_integer(number).value_or(0);
  if (place < 1 || place > std::ssize(list)) fail("{} has the items 1 to {}", excerpt(key), list.size());
  toml::table holder;
  assign(holder, key, value);
  holder.at(key).visit([&](const auto& node) { list.replace(list.cbegin() + (place - 1), node); });
}

}  // namespace

std::size_t take_entry(std::string_view& key, const std::vector<std::string>& names, const std::string& kind) {
  std::optional<std::size_t> longest;
  for (std::size_t n = 0; n < names.size(); ++n)
    if (after_name(key, names[n]) && (!longest || names[n].size() > names[*longest].size())) longest = n;
  if (longest) {
    key = after_name(key, names[*longest]).value();
    return *longest;
  }
  const std::string_view whole = key.substr(0, key.find('='));
  const long number = to_integer(take_part(key)).value_or(0);
  if (number < 1 || number > std::ssize(names))
    fail("there is no {} {}, but {}", kind, excerpt(whole.substr(0, whole.rfind('.'))), listed(names));
  return number - 1;
}

Override parse_override(const std::string& text) {
  std::string_view rest = text;
  if (text.find('=') == std::string::npos || trim(text).ends_with('=') || take_part(rest).empty())
    fail_as_no_override(text);
  return {text};
}

void apply_override(toml::table& document, const Override& change) {
  std::string_view rest = change.text;
  with_context(fmt::format("--set {}", trim(rest.substr(0, rest.find('=')))), [&] {
    toml::table* table = &document;
    for (int tables = 0; !at_last_part(rest); ++tables) {
      const std::string key = lower_case(take_part(rest));
      if (key.empty() || tables == max_tables_in_key) fail_as_no_override(change.text);
      if (!table->contains(key) && !at_last_part(rest)) fail("the file has no {}", excerpt(key));
      toml::node& node = table->insert(key, toml::table()).first->second;
      if (node.is_array() && !node.is_array_of_tables() && at_last_part(rest)) {
        const std::string number = take_part(rest);
        return assign_item(*node.as_array(), key, number, std::string(rest));
      }
      table = node.is_array_of_tables() ? &entry_of(*node.as_array(), key, rest) : node.as_table();
      if (table == nullptr) fail("{} is a value, and has no keys", excerpt(key));
    }
    const std::string key = lower_case(take_part(rest));
    if (key.empty() || rest.empty()) fail_as_no_override(change.text);
    assign(*table, key, std::string(rest));
  });
}

}  // namespace viscoheat
