#include "device/overrides.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "device/toml_table.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_path_length = 4;

toml::table& entry_of(toml::array& list, const std::string& key, const std::string& wanted) {
  std::vector<std::string> names;
  for (toml::node& entry : list) {
    const toml::node* name = entry.as_table()->get("name");
    names.push_back(name == nullptr ? std::to_string(names.size() + 1) : TomlTable::text_of(*name));
  }
  return *list[entry_named(names, key, wanted)].as_table();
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

std::size_t entry_named(const std::vector<std::string>& names, const std::string& kind, const std::string& wanted) {
  if (const auto named = std::find(names.begin(), names.end(), wanted); named != names.end())
    return named - names.begin();
  const long number = to_integer(wanted).value_or(0);
  if (number < 1 || number > std::ssize(names)) fail("there is no {} {}, but {}", kind, excerpt(wanted), listed(names));
  return number - 1;
}

Override parse_override(const std::string& text) {
  const std::size_t equals = text.find('=');
  Override result{{}, std::string(equals == std::string::npos ? "" : trim(std::string_view(text).substr(equals + 1)))};
  for (const std::string_view part : split(std::string_view(text).substr(0, equals), '.'))
    result.path.emplace_back(part);
  if (result.value.empty() || result.path.size() > max_path_length ||
      std::count(result.path.begin(), result.path.end(), "") > 0)
    fail("{} is not KEY=VALUE, as in grain_size=5um or boundary.hot.temperature=85K", excerpt(text));
  return result;
}

void apply_override(toml::table& document, const Override& change) {
  with_context(fmt::format("--set {}", listed(change.path, ".")), [&] {
    toml::table* table = &document;
    for (std::size_t n = 0; n + 1 < change.path.size(); ++n) {
      const std::string key = lower_case(change.path[n]);
      if (!table->contains(key) && n + 2 < change.path.size()) fail("the file has no {}", excerpt(key));
      toml::node& node = table->insert(key, toml::table()).first->second;
      if (node.is_array_of_tables() && n + 2 == change.path.size())
        fail("say which {0} it is, by its name or its number, as in {0}.1.{1}", key, change.path.back());
      if (node.is_array() && n + 2 == change.path.size())
        return assign_item(*node.as_array(), key, change.path.back(), change.value);
      table = node.is_array_of_tables() ? &entry_of(*node.as_array(), key, change.path[++n]) : node.as_table();
      if (table == nullptr) fail("{} is a value, and has no keys", excerpt(key));
    }
    assign(*table, lower_case(change.path.back()), change.value);
  });
}

}  // namespace viscoheat
