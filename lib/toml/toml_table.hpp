// Reading the tables of a TOML file strictly: every key must be known, and of the right type.
#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

#include "algebra/tensor.hpp"
#include "core/error.hpp"
#include "text/quantity.hpp"
#include "toml/overrides.hpp"

namespace viscoheat {

inline constexpr std::size_t max_toml_bytes = 4 << 20;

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

double positive_from(const toml::node& node, Dimension dimension);

/// A length that is not negative. Zero needs no unit.
double distance_from(const toml::node& node);

/// A unit vector, from "x", "y", "z" or three numbers.
Vector3 axis_from(const toml::node& node);

/// true or false, with or without quotes.
bool flag_from(const toml::node& node);

/// Whether the name of a contact is "low_pass", and not "grey".
bool names_low_pass(const toml::node& node);

/// Quantities and ranges of them, in one text or in brackets.
std::vector<double> ascending_list(const toml::node& node, Dimension dimension);

/// The `name` of each entry, or its `kind` and number. Fails if one comes twice.
std::vector<std::string> names_of(const std::vector<TomlTable>& tables, std::string_view kind);

}  // namespace viscoheat
