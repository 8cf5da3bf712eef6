#include <map>

#include "core/strings.hpp"
#include "import/alamode/files.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

/// The lines of each `&field`, without comments, by its name in lower case.
std::map<std::string, std::string> anphon_fields(std::string_view text) {
  std::map<std::string, std::string> fields;
  std::string open;
  for (std::string_view line : lines_of(text)) {
    line = trim(line.substr(0, line.find('#')));
    if (line.starts_with('&'))
      open = lower_case(line);
    else if (line.starts_with('/'))
      open.clear();
    else
      fields[open].append(line).push_back('\n');
  }
  if (!open.empty()) fail("{} is not closed by /: the file is truncated", excerpt(open));
  return fields;
}

/// Entries are `TAG = value`, on lines of their own or with semicolons between them.
std::map<std::string, std::string> anphon_tags(const std::string& lines) {
  std::map<std::string, std::string> tags;
  const std::string entries = replace_all(lines, "\n", ";");
  for (const std::string_view entry : split(entries, ';')) {
    const auto sides = split(entry, '=');
    if (!entry.empty() && sides.size() != 2) fail("{} is not TAG = VALUE", excerpt(entry));
    if (!entry.empty()) tags[lower_case(sides.front())] = sides.back();
  }
  return tags;
}

std::vector<double> tag_numbers(const std::string& value, const char* tag, double unit) {
  std::vector<double> numbers;
  if (value.empty()) return numbers;
  const std::string line = value + "\n";
  LineReader reader(line);
  with_context(tag, [&] {
    for (reader.line("a list of numbers"); reader.line_has_more();) numbers.push_back(unit * reader.number());
  });
  return numbers;
}

int tag_choice(const std::string& value, const char* tag, int most) {
  const long number = value.empty() ? 0 : to_integer(value).value_or(-1);
  if (number < 0 || number > most) fail("{} is {}, and must be from 0 to {}", tag, excerpt(value), most);
  return static_cast<int>(number);
}

}  // namespace

AnphonInput parse_anphon_input(std::string_view text) {
  auto fields = anphon_fields(text);
  auto tags = anphon_tags(fields["&general"] + fields["&analysis"]);
  if (tags["fcsxml"].empty()) fail("it has no FCSXML in &general, so it is no input of anphon");
  AnphonInput input{.constants = tags["fcsxml"],
                    .harmonic_constants = tags["fc2xml"],
                    .born = tags["borninfo"],
                    .nonanalytic = tag_choice(tags["nonanalytic"], "NONANALYTIC", 3),
                    .transport = lower_case(tags["mode"]) == "rta",
                    .isotopes = tag_choice(tags["isotope"], "ISOTOPE", 2) > 0,
                    .masses = tag_numbers(tags["mass"], "MASS", dalton),
                    .mass_variances = tag_numbers(tags["isofact"], "ISOFACT", 1)};
  if (input.nonanalytic > 0 && input.born.empty()) fail("NONANALYTIC = {} needs BORNINFO", input.nonanalytic);
  if (!fields.contains("&cell")) return input;
  with_context("&cell", [&] {
    LineReader reader(fields["&cell"]);
    const double scale = bohr * reader.line("the scale factor").number();
    input.lattice = scale * reader.matrix("a lattice vector").transpose();
    check_lattice(*input.lattice);
  });
  return input;
}

}  // namespace viscoheat
