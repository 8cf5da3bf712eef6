// A tool's command line: what it accepts, and what was given.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "algebra/tensor.hpp"
#include "core/error.hpp"
#include "text/quantity.hpp"

namespace viscoheat {

struct Option {
  std::string name;   // "mesh", or "temperatures,T" with a short form
  std::string value;  // its placeholder in the help; empty for a switch
  std::string help;
  bool repeatable = false;
};

/// What a tool tells of itself. `-o`, `-q`, `--help` and `--version` are added to every tool's options.
struct Usage {
  std::string tool;
  std::string arguments;  // what follows the options, such as "[INPUT]"
  std::string purpose;
  std::string example;
  std::vector<Option> options;
  bool parallel = false;  // adds --threads
  bool tabular = true;    // adds --csv
  std::size_t max_inputs = 1;
};

std::string help_text(const Usage& usage);

/// A parsed command line. Options go by their long names, and every fault is a UsageError that names the option.
class Options {
 public:
  Options(const Usage& usage, const std::vector<std::string>& arguments);

  bool has(const std::string& name) const { return given_.contains(name); }
  /// The arguments that are no options; `-` alone if there are none.
  std::vector<std::string> inputs() const;
  bool has_input() const { return !inputs_.empty(); }

  /// The value of an option that must be given.
  const std::string& text(const std::string& name) const;
  /// Every value of a repeatable option.
  std::vector<std::string> all(const std::string& name) const;
  /// One of `choices`, typed in any case; the first if the option is not given.
  std::string choice(const std::string& name, const std::vector<std::string>& choices) const;
  /// A whole number from `least` to `most`, if given.
  std::optional<long> integer(const std::string& name, long least, long most) const;
  /// A quantity above zero, in SI, if given.
  std::optional<double> positive(const std::string& name, Dimension dimension) const;
  /// A list of quantities above zero, in SI, ascending and without repeats; empty if not given.
  std::vector<double> positive_list(const std::string& name, Dimension dimension) const;
  /// A list of bare numbers from `least` to `most`, in the order given.
  std::vector<double> numbers(const std::string& name, double least, double most) const;
  /// A list of times from zero on, in s and ascending.
  std::vector<double> times(const std::string& name) const;
  /// Three bare numbers, if given.
  std::optional<Vector3> vector(const std::string& name) const;

  /// Returns `parse(text(name))`, with any Error from it turned into a UsageError.
  template <typename Parse>
  auto parsed(const std::string& name, const Parse& parse) const {
    return parsed(name, text(name), parse);
  }
  /// The same for one value of a repeatable option.
  template <typename Parse>
  static auto parsed(const std::string& name, const std::string& value, const Parse& parse) {
    try {
      return parse(value);
    } catch (const Error& error) {
      fail_usage("--{}: {}", name, error.what());
    }
  }

  /// The same for all of them.
  template <typename Parse>
  auto all_parsed(const std::string& name, const Parse& parse) const {
    std::vector<decltype(parse(name))> values;
    for (const std::string& value : all(name)) values.push_back(parsed(name, value, parse));
    return values;
  }

  /// Fails if more than one of these options is given.
  void at_most_one_of(const std::vector<std::string>& names) const;

 private:
  std::map<std::string, std::vector<std::string>> given_;
  std::vector<std::string> inputs_;
};

}  // namespace viscoheat
