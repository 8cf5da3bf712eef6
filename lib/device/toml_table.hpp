// Reading the tables of a TOML file strictly: every key must be known, and of the right type.
#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

#include "core/error.hpp"
#include "device/overrides.hpp"
#include "text/quantity.hpp"

namespace viscoheat {

/// Keys come out in lower case.
toml::table parse_toml(std::string_view text);

void apply_override(toml::table& document, const Override& change);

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
      if (std::string_view(error.what()).starts_with("--set")) throw;
      fail("{}{}", place_of(node, std::string(key) + ": "), error.what());
    }
  }

  /// A string; a number is turned into one.
  std::string text(std::string_view key) const { return get(key, text_of); }
  double positive(std::string_view key, Dimension dimension) const;
  int integer(std::string_view key, int least, int most) const;
  /// The tables of a key that is written [[key]]; none if it is not there.
  std::vector<TomlTable> entries(std::string_view key, const std::vector<std::string_view>& known) const;
  /// Fails, for this reason, if the table has the key.
  void refuse(std::string_view key, std::string_view reason) const;
  /// The one of these keys that the table has.
  std::string_view one_of(const std::vector<std::string_view>& keys) const;

  static std::string text_of(const toml::node& node);
  static double number_of(const toml::node& node);
  /// Exactly `count` numbers; one may stand without brackets.
  static std::vector<double> numbers_of(const toml::node& node, std::size_t count);
  static const toml::array& array_of(const toml::node& node);

 private:
  static std::string place_of(const toml::node& node, const std::string& key) {
    const auto line = node.source().begin.line;
    return line == 0 ? "--set: " + key : fmt::format("line {}: {}", line, key);
  }

  const toml::table& table_;
};

}  // namespace viscoheat
