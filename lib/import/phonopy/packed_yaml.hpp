// YAML that is mostly vectors. yaml-cpp's own tree takes about a hundred times the memory of such a text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace viscoheat {

struct PackedYaml {
  std::string key;                   // in its parent, if that is a map
  std::string text;                  // of a scalar
  std::vector<double> numbers;       // of a list of numbers, or of a list of rows of three
  std::vector<PackedYaml> children;  // all other entries
  bool is_map = false;
  int line = 0;

  /// The entry of a map, or null.
  const PackedYaml* find(std::string_view name) const;
  /// Fails if there is none.
  const PackedYaml& at(std::string_view name) const;
};

PackedYaml parse_packed_yaml(const std::string& text);

}  // namespace viscoheat
