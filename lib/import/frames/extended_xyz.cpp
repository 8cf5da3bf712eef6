#include "import/frames/extended_xyz.hpp"

#include <map>

#include "core/strings.hpp"
#include "import/foreign.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

/// Takes a word from the front: up to a blank or one of `stops`, unless those are in quotes or brackets.
std::string take_xyz_word(std::string_view& rest, std::string_view stops) {
  std::string word;
  char quote = 0;
  for (int depth = 0; !rest.empty(); rest.remove_prefix(1)) {
    const char next = rest.front();
    if (quote == 0 && depth <= 0 && (next == ' ' || next == '\t' || stops.find(next) != std::string_view::npos)) break;
    if (next == '\\' && rest.size() > 1) {
      rest.remove_prefix(1);
      word += rest.front();
    } else if (quote != 0 ? next == quote : next == '"' || (next == '\'' && word.empty())) {
      quote = quote != 0 ? '\0' : next;
    } else {
      const int step = quote != 0 ? 0 : next == '[' || next == '{' ? 1 : next == ']' || next == '}' ? -1 : 0;
      depth += step;
      word += step != 0 ? ' ' : next;
    }
  }
  rest = trim(rest);
  return word;
}

/// By their keys in lower case.
std::map<std::string, std::string> xyz_settings(std::string_view line) {
  std::map<std::string, std::string> settings;
  while (!line.empty()) {
    const std::string key = lower_case(take_xyz_word(line, "="));
    if (!line.starts_with('=')) continue;
    line = trim(line.substr(1));
    settings[key] = take_xyz_word(line, "");
  }
  return settings;
}

Matrix3 xyz_lattice(const std::string& value) {
  const std::string line = replace_all(value, ",", " ") + "\n";
  LineReader reader(line);
  Matrix3 lattice;
  reader.line("three vectors");
  for (auto vector : lattice.colwise()) vector = angstrom * reader.vector();
  reader.expect_end("three vectors");
  check_lattice(lattice);
  return lattice;
}

struct XyzProperty {
  std::string name;
  long columns;
};

std::vector<XyzProperty> xyz_properties(const std::string& value) {
  const std::vector<std::string_view> parts = split(value, ':');
  std::vector<XyzProperty> properties;
  for (std::size_t n = 0; n < parts.size(); n += 3) {
    const long columns = n + 2 < parts.size() ? to_integer(parts[n + 2]).value_or(0) : 0;
    if (columns < 1 || columns > 100'000)
      fail("Properties must be a list of NAME:TYPE:COLUMNS, and is {}", excerpt(value));
    properties.push_back({lower_case(parts[n]), columns});
  }
  for (const XyzProperty& needed : {XyzProperty{"species", 1}, {"pos", 3}}) {
    const auto same = [&](const XyzProperty& own) { return own.name == needed.name && own.columns == needed.columns; };
    if (std::ranges::count_if(properties, same) != 1)
      fail("Properties must have `{}` once, and is {}", needed.name, excerpt(value));
  }
  return properties;
}

/// Learned potentials give theirs such names as MACE_forces. Empty if there are none.
std::string name_of_forces(const std::vector<XyzProperty>& properties) {
  std::vector<std::string> names;
  for (const auto& [name, columns] : properties) {
    if (columns == 3 && (name == "forces" || name == "force")) return name;
    if (columns == 3 && (name.ends_with("forces") || name.ends_with("force") || name.starts_with("force")))
      names.push_back(name);
  }
  if (names.size() > 1)
    fail("{} may each be the forces: rename the one that counts to `forces`", listed(names, " and "));
  return names.empty() ? "" : names.front();
}

AtomFrame read_xyz_frame(LineReader& reader) {
  const int count = reader.line("the number of atoms").integer(1, max_supercell_atoms);
  std::map<std::string, std::string> settings = xyz_settings(reader.whole_line());
  if (!settings.contains("lattice")) reader.fail_here("there is no Lattice, so this is plain XYZ, which has no cell");
  const auto length = [&](const char* key) -> std::optional<double> {
    if (!settings.contains(key)) return std::nullopt;
    const double value = to_number(settings[key]).value_or(0);
    if (!(value > 0)) reader.fail_here("{} must be a length in Å", key);
    return angstrom * value;
  };
  AtomFrame frame{{with_context("Lattice", [&] { return xyz_lattice(settings["lattice"]); }), {}},
                  {},
                  length("fit_cutoff"),
                  length("fit_cutoff4")};
  const std::vector<XyzProperty> properties =
      xyz_properties(settings.try_emplace("properties", "species:S:1:pos:R:3").first->second);
  const std::string forces = name_of_forces(properties);
  for (int n = 0; n < count; ++n) {
    reader.line("an atom, with the columns that Properties lists");
    Atom& atom = frame.structure.atoms.emplace_back();
    for (const auto& [name, columns] : properties)
      if (name == "species" && columns == 1)
        atom.species = element_of(reader.word());
      else if (name == "pos" && columns == 3)
        atom.position = angstrom * reader.vector();
      else if (name == forces && columns == 3)
        frame.forces.emplace_back(electronvolt / angstrom * reader.vector());
      else
        for (long column = 0; column < columns; ++column) reader.word();
  }
  if (reader.line_has_more()) reader.fail_here("it has more columns than Properties lists");
  return frame;
}

}  // namespace

bool is_extended_xyz(std::string_view start) {
  const std::vector<std::string_view> lines = lines_of(trim(start));
  return lines.size() > 1 && to_integer(trim(lines[0])) && !fortran_number(trim(lines[1]));
}

std::vector<AtomFrame> parse_extended_xyz(std::string_view text) {
  std::vector<AtomFrame> frames;
  for (LineReader reader(text); frames.empty() || !reader.at_end();)
    frames.push_back(with_context(fmt::format("cell {}", frames.size() + 1), [&] { return read_xyz_frame(reader); }));
  return frames;
}

std::string in_angstrom(const Vector3& vector) { return listed(Vector3(vector / angstrom), " ", "{:16.10f}"); }

std::string as_extended_xyz(const AtomFrame& frame) {
  const Matrix3 lattice = frame.structure.lattice / angstrom;
  std::string text = fmt::format("{}\nLattice=\"{}\" Properties=species:S:1:pos:R:3", frame.structure.size(),
                                 listed(std::vector(lattice.data(), lattice.data() + 9), " ", "{:.10f}"));
  if (frame.cutoff) text += fmt::format(" fit_cutoff={:.8g}", *frame.cutoff / angstrom);
  if (frame.quartic_cutoff) text += fmt::format(" fit_cutoff4={:.8g}", *frame.quartic_cutoff / angstrom);
  text += " pbc=\"T T T\"\n";
  for (const Atom& atom : frame.structure.atoms)
    text += fmt::format("{:2} {}\n", element_of(atom.species), in_angstrom(atom.position));
  return text;
}

}  // namespace viscoheat
