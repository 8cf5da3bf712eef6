#include "cli/options.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <sstream>

#include "core/strings.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

namespace po = boost::program_options;

std::vector<Option> all_options(const Usage& usage) {
  std::vector<Option> options = usage.options;
  options.push_back({"output,o", "FILE", "write to FILE, not to standard output"});
  if (usage.tabular) options.push_back({"csv", "", "print the main table as CSV"});
  if (usage.parallel) options.push_back({"threads", "N", "use N threads (default: every core that the job may use)"});
  options.push_back({"quiet,q", "", "show only warnings and errors"});
  options.push_back({"help,h", "", "show this help"});
  options.push_back({"version", "", "show the version"});
  return options;
}

po::options_description described(const std::vector<Option>& options) {
  po::options_description description("Options", 100);
  for (const Option& option : options) {
    if (option.value.empty())
      description.add_options()(option.name.c_str(), option.help.c_str());
    else
      description.add_options()(option.name.c_str(), po::value<std::string>()->value_name(option.value),
                                option.help.c_str());
  }
  return description;
}

std::vector<po::option> tokens(const std::vector<Option>& options, const std::vector<std::string>& arguments) {
  // No abbreviations: a script that used one would break when an option is added.
  constexpr int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(arguments).options(described(options)).style(style).run().options;
  } catch (const po::error& error) {
    fail_usage("{}", error.what());
  }
}

/// A command copied from a page can have a no-break space between an option and its value.
std::vector<std::string> separated(const std::vector<std::string>& arguments) {
  std::vector<std::string> words;
  for (const std::string& argument : arguments) {
    const std::size_t space = argument.find("\u00a0");
    const bool joined = argument.starts_with('-') && space < argument.find('=');
    words.push_back(argument.substr(0, joined ? space : std::string::npos));
    if (joined) words.push_back(argument.substr(space + std::string_view("\u00a0").size()));
  }
  return words;
}

/// The name of a file is whatever bytes it has. Any other value is text.
void tidy_value(std::string& value, const Option& option, const std::string& name) {
  if (option.value.find("FILE") != std::string::npos || option.value.find("DIR") != std::string::npos) return;
  if (!is_utf8(value))
    fail_usage("--{}: the value is not UTF-8, and would be garbled: set the terminal to UTF-8", name);
  if (option.value == "TEXT") return;
  value = trim(with_plain_spaces(value));
  if (lower_case(value) == "auto") value = "auto";
}

double checked_positive(double value) {
  if (!(value > 0)) fail("must be above zero");
  return value;
}

}  // namespace

std::string help_text(const Usage& usage) {
  std::ostringstream options;
  options << described(all_options(usage));
  return fmt::format("Usage: {} [options] {}\n\n{}\n\n{}\nExample:\n  {}\n\nMore: man {}\n", usage.tool,
                     usage.arguments, usage.purpose, options.str(), usage.example, usage.tool);
}

Options::Options(const Usage& usage, const std::vector<std::string>& arguments) {
  const std::vector<Option> options = all_options(usage);
  for (const po::option& token : tokens(options, separated(arguments))) {
    auto& values = token.string_key.empty() ? inputs_ : given_[token.string_key];
    values.push_back(token.value.empty() ? "" : token.value.front());
  }
  for (const Option& option : options) {
    const std::string name = option.name.substr(0, option.name.find(','));
    if (!option.repeatable && !option.value.empty() && all(name).size() > 1)
      fail_usage("--{} is given more than once", name);
    if (has(name))
      for (std::string& value : given_.at(name)) tidy_value(value, option, name);
  }
  if (inputs_.size() > usage.max_inputs) fail_usage("unexpected argument {}", excerpt(inputs_[usage.max_inputs]));
}

std::vector<std::string> Options::inputs() const { return has_input() ? inputs_ : std::vector<std::string>{"-"}; }

const std::string& Options::text(const std::string& name) const {
  if (!has(name)) fail_usage("--{} is required", name);
  return given_.at(name).front();
}

std::vector<std::string> Options::all(const std::string& name) const {
  return has(name) ? given_.at(name) : std::vector<std::string>{};
}

std::string Options::choice(const std::string& name, const std::vector<std::string>& choices) const {
  if (!has(name)) return choices.front();
  for (const std::string& choice : choices)
    if (lower_case(choice) == lower_case(text(name))) return choice;
  fail_usage("--{}: {} is not one of {}", name, excerpt(text(name)), listed(choices));
}

std::optional<long> Options::integer(const std::string& name, long least, long most) const {
  if (!has(name)) return std::nullopt;
  const auto number = to_integer(text(name));
  if (!number || *number < least || *number > most)
    fail_usage("--{}: {} is not a whole number from {} to {}", name, excerpt(text(name)), least, most);
  return number;
}

std::optional<double> Options::positive(const std::string& name, Dimension dimension) const {
  if (!has(name)) return std::nullopt;
  return parsed(name, [&](const std::string& value) { return checked_positive(parse_quantity(value, dimension)); });
}

std::vector<double> Options::positive_list(const std::string& name, Dimension dimension) const {
  if (!has(name)) return {};
  return parsed(name, [&](const std::string& value) {
    std::vector<double> list = parse_list(value, dimension);
    std::sort(list.begin(), list.end());
    checked_positive(list.front());
    const auto same = [](double a, double b) { return b - a <= 1e-12 * b; };
    list.erase(std::unique(list.begin(), list.end(), same), list.end());
    return list;
  });
}

std::vector<double> Options::numbers(const std::string& name, double least, double most) const {
  return parsed(name, [&](const std::string& value) {
    std::vector<double> list = parse_list(value, Dimension::none);
    for (const double number : list)
      if (number < least || number > most) fail("{:g} is not from {:g} to {:g}", number, least, most);
    return list;
  });
}

std::vector<double> Options::times(const std::string& name) const {
  return parsed(name, [](const std::string& value) {
    std::vector<double> list = parse_list(value, Dimension::time);
    std::sort(list.begin(), list.end());
    if (list.front() < 0) fail("must not be negative");
    return list;
  });
}

std::optional<Vector3> Options::vector(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const std::vector<double> list = numbers(name, -1e6, 1e6);
  if (list.size() != 3) fail_usage("--{}: give three numbers with commas between them", name);
  return Vector3::Map(list.data());
}

void Options::at_most_one_of(const std::vector<std::string>& names) const {
  std::vector<std::string> present;
  std::copy_if(names.begin(), names.end(), std::back_inserter(present), [&](const auto& name) { return has(name); });
  if (present.size() > 1) fail_usage("--{} and --{} cannot be used together", present[0], present[1]);
}

}  // namespace viscoheat
