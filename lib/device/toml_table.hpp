// Reading the tables of a TOML file strictly: every key must be known, and of the right type.
#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/quantity.hpp"

namespace viscoheat {

toml::table parse_toml(std::string_view text);

class TomlTable {
 public:
  /// Fails if the table has a key that is not `known`.
  TomlTable(const toml::node& node, const std::vector<std::string_view>& known);

  bool has(std::string_view key) const { return table_.contains(key); }

  /// Returns `read(node)` for a key that must be there. Any error from it names the line and the key.
  template <typename Read>
  auto get(std::string_view key, const Read& read) const {
    if (!has(key)) fail("{}'{}' is missing", table_.source().begin.line > 1 ? place_of(table_, "") : "", key);
    const toml::node& node = *table_.get(key);
    try {
      return read(node);
    } catch (const Error& error) {
      if (std::string_view(error.what()).starts_with("line ")) throw;
      fail("{}{}", place_of(node, std::string(key) + ": "), error.what());
    }
  }

  /// A string; a number is turned into one.
  std::string text(std::string_view key) const { return get(key, text_of); }
  double positive(std::string_view key, Dimension dimension) const;
  int integer(std::string_view key, int least, int most) const;
  /// The one of these keys that the table has.
  std::string_view one_of(const std::vector<std::string_view>& keys) const;

  static std::string text_of(const toml::node& node);
  static double number_of(const toml::node& node);
  /// Exactly `count` numbers; one may stand without brackets.
  static std::vector<double> numbers_of(const toml::node& node, std::size_t count);
  static const toml::array& array_of(const toml::node& node);

 private:
  static std::string place_of(const toml::node& node, const std::string& key) {
    return fmt::format("line {}: {}", node.source().begin.line, key);
  }

  const toml::table& table_;
};

}  // namespace viscoheat
