// Fortran namelists.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace viscoheat {

/// The assignments of all groups in a text, by lower-case name. Which group a name is in does not matter.
class Namelist {
 public:
  explicit Namelist(std::string_view text);

  bool has(const std::string& name) const { return assignments_.contains(name); }
  /// Such as `&flags`.
  bool has_group(const std::string& name) const { return groups_.contains(name); }
  std::vector<std::string> names() const;

  /// Which elements of an array of this shape are assigned.
  std::vector<bool> assigned(const std::string& name, const std::vector<int>& shape) const;

  /// The elements of an array of this shape, first index fastest; an empty shape is a scalar.
  /// Those that are not assigned are `fallback`; without one they are an error.
  std::vector<std::string> words(const std::string& name, const std::vector<int>& shape,
                                 const std::optional<std::string>& fallback = std::nullopt) const;
  std::vector<double> numbers(const std::string& name, const std::vector<int>& shape,
                              const std::optional<std::string>& fallback = std::nullopt) const;
  /// Whole numbers from 1 to `most`.
  std::vector<int> counts(const std::string& name, const std::vector<int>& shape, int most) const;
  bool flag(const std::string& name, bool fallback) const;

 private:
  struct Value {
    std::optional<std::string> text;  // empty where a value is skipped
    long repeats;
  };
  struct Assignment {
    std::string subscripts;
    std::vector<Value> values;
  };

  void read_group(std::string_view& text);

  std::map<std::string, std::vector<Assignment>> assignments_;
  std::set<std::string> groups_;
};

}  // namespace viscoheat
