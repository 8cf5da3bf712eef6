#include "import/espresso/pw_input.hpp"

#include "core/strings.hpp"
#include "import/espresso/cell.hpp"
#include "text/formula.hpp"

namespace viscoheat {
namespace {

constexpr std::string_view pw_cards =
    " atomic_species atomic_positions k_points additional_k_points cell_parameters ref_cell_parameters constraints "
    "occupations atomic_velocities atomic_forces solvents hubbard total_charge ";

/// The first of these characters that is not in quotes.
std::size_t unquoted(std::string_view text, std::string_view marks) {
  for (std::size_t n = 0; n < text.size(); ++n) {
    if (marks.find(text[n]) != std::string_view::npos) return n;
    if (text[n] == '\'' || text[n] == '"') n = std::min(text.find(text[n], n + 1), text.size());
  }
  return std::string_view::npos;
}

/// A name is the last word before a sign of equality, with any subscript.
std::vector<std::pair<std::string, std::string>> pw_settings(std::string_view body) {
  std::vector<std::pair<std::string, std::string>> settings;
  for (bool more = true; more;) {
    const std::size_t equals = unquoted(body, "=");
    more = equals != std::string_view::npos;
    const std::string_view before = trim(body.substr(0, equals)),
                           stem = trim(before.substr(0, before.ends_with(')') ? before.rfind('(') : before.size()));
    const std::size_t name = more ? stem.find_last_of(" \t,") + 1 : before.size();
    const std::string_view value =
        before.substr(0, name).substr(0, before.substr(0, name).find_last_not_of(" \t,") + 1);
    if (settings.empty() != value.empty())
      settings.empty() ? fail("{} is not NAME = VALUE", excerpt(value))
                       : fail("{} has no value", excerpt(settings.back().first));
    if (!settings.empty()) settings.back().second = value;
    if (more) settings.emplace_back(replace_all(lower_case(before.substr(name)), " ", ""), "");
    body.remove_prefix(more ? equals + 1 : 0);
  }
  return settings;
}

/// pw.x allows such arithmetic as 1/3.
double pw_coordinate(std::string_view word) {
  if (const auto plain = fortran_number(word)) return *plain;
  const double value =
      word.find_first_not_of("0123456789.+-*/^()") == std::string_view::npos ? Formula(std::string(word), {})({}) : NAN;
  if (!std::isfinite(value)) fail("{} is not a number", excerpt(word));
  return value;
}

/// celldm, also where the input gives A, B, C and the cosines in its place.
std::array<double, 6> pw_cell_sizes(const PwInput& input, int ibrav) {
  std::array<double, 6> sizes = {};
  for (int n = 0; n < 6; ++n) sizes.at(n) = input.number(fmt::format("celldm({})", n + 1)).value_or(0);
  const auto given = [&](const char* key) { return input.number(key).value_or(0); };
  const double a = given("a");
  if (a == 0) return sizes;
  if (sizes[0] != 0) fail("it gives both celldm and A");
  sizes = {a * angstrom / bohr, given("b") / a, given("c") / a, given("cosab"), given("cosac"), given("cosab")};
  if (ibrav == 14) sizes[3] = given("cosbc");
  return sizes;
}

/// With alat, in m.
std::pair<Matrix3, double> pw_lattice(const PwInput& input) {
  const auto ibrav = input.number("ibrav");
  if (!ibrav || std::abs(*ibrav) > 99) fail("it needs an ibrav");
  const std::array<double, 6> sizes = pw_cell_sizes(input, static_cast<int>(*ibrav));
  const double alat = sizes[0] * bohr;
  if (*ibrav != 0) return {alat * bravais_lattice(static_cast<int>(*ibrav), sizes), alat};
  const PwInput::Card* card = input.card("cell_parameters");
  if (card == nullptr) fail("ibrav = 0 needs CELL_PARAMETERS");
  const std::string unit = !card->option.empty() ? card->option
                           : alat > 0            ? "alat"
                                                 : "bohr",
                    lines = listed(card->lines, "\n") + "\n";
  if (unit != "alat" && unit != "bohr" && unit != "angstrom")
    fail("CELL_PARAMETERS has the unknown unit {}", excerpt(unit));
  const Matrix3 lattice =
      (unit == "alat"   ? alat
       : unit == "bohr" ? bohr
                        : angstrom) *
      with_context("CELL_PARAMETERS", [&] { return LineReader(lines).matrix("a lattice vector"); }).transpose();
  return {lattice, unit == "alat" ? alat : lattice.col(0).norm()};
}

}  // namespace

bool is_pw_input(std::string_view start) {
  return start.find("&system") != std::string_view::npos || start.find("&control") != std::string_view::npos;
}

std::string pw_option(std::string_view text) {
  std::string option = lower_case(text);
  std::erase_if(option, [](char letter) { return std::string_view("(){} \t").find(letter) != std::string_view::npos; });
  return option;
}

Matrix3 pw_position_basis(const std::string& option, const Matrix3& lattice, double alat) {
  if (option == "crystal") return lattice;
  if (option != "angstrom" && option != "bohr" && option != "alat" && !option.empty())
    fail("ATOMIC_POSITIONS in {} cannot be read: list every atom in crystal, angstrom, bohr or alat", excerpt(option));
  return (option == "angstrom" ? angstrom : option == "bohr" ? bohr : alat) * Matrix3::Identity();
}

PwInput::PwInput(std::string_view text) {
  std::optional<std::string> body;  // of the group that is open
  for (std::string_view line : lines_of(text)) {
    line = trim(line.substr(0, unquoted(line, "!#")));
    const std::string first = lower_case(line.substr(0, line.find_first_of(" \t({/")));
    if (!body && line.starts_with('&')) {
      groups.push_back({first.substr(1), {}});
      line.remove_prefix(first.size());
      body.emplace();
    }
    if (body) {
      const std::size_t end = first == "&end" ? 0 : unquoted(line, "/");
      body->append(line.substr(0, end)).push_back(' ');
      if (end == std::string_view::npos) continue;
      groups.back().settings = with_context("&" + groups.back().name, [&] { return pw_settings(*body); });
      body.reset();
    } else if (!first.empty() && pw_cards.find(" " + first + " ") != std::string_view::npos) {
      cards.push_back({first, pw_option(line.substr(first.size())), {}});
    } else if (!cards.empty() && !line.empty()) {
      cards.back().lines.emplace_back(line);
    }
  }
  if (body) fail("{} is not closed by /: the file is truncated", excerpt("&" + groups.back().name));
}

std::string PwInput::text() const {
  std::string text;
  for (const auto& [name, settings] : groups) {
    text += "&" + name + "\n";
    for (const auto& [key, value] : settings) text += fmt::format("  {} = {}\n", key, value);
    text += "/\n";
  }
  for (Card own : cards) {
    for (char& letter : own.name) letter = static_cast<char>(std::toupper(letter));
    text +=
        fmt::format("{}{}\n{}", own.name, own.option.empty() ? "" : " " + own.option, listed(own.lines, "", "{}\n"));
  }
  return text;
}

std::optional<double> PwInput::number(std::string_view key) const {
  std::optional<double> found;
  for (const Group& group : groups)
    for (const auto& [name, value] : group.settings) {
      if (name != key) continue;
      found = fortran_number(value);
      if (!found) fail("{} must be one number, and is {}", key, excerpt(value));
    }
  return found;
}

void PwInput::set(std::string_view group, const std::string& key, const std::string& value) {
  unset(key);
  const auto own = std::ranges::find(groups, group, &Group::name);
  if (own == groups.end()) fail("it has no &{}", group);
  own->settings.emplace_back(key, value);
}

void PwInput::unset(std::string_view name) {
  for (Group& group : groups)
    std::erase_if(group.settings,
                  [&](const auto& setting) { return setting.first.substr(0, setting.first.find('(')) == name; });
}

const PwInput::Card* PwInput::card(std::string_view name) const {
  const auto found = std::ranges::find(cards, name, &Card::name);
  return found == cards.end() ? nullptr : &*found;
}

Structure PwInput::structure() const {
  if (number("space_group").value_or(0) != 0) fail("space_group cannot be read: list every atom");
  for (const Group& group : groups)
    if (std::ranges::any_of(group.settings, [](const auto& setting) { return setting.first == "celldm"; }))
      fail("write celldm(1), celldm(2) and so on, each by itself");
  const auto [lattice, alat] = pw_lattice(*this);
  check_lattice(lattice);
  const Card* positions = card("atomic_positions");
  const double count = number("nat").value_or(0);
  if (positions == nullptr || count < 1 || count > max_supercell_atoms ||
      count != static_cast<double>(positions->lines.size()))
    fail("nat is {:g}, and ATOMIC_POSITIONS has {} lines", count, positions == nullptr ? 0 : positions->lines.size());
  const Matrix3 basis = pw_position_basis(positions->option, lattice, alat);
  Structure structure{lattice, {}};
  for (const std::string& line : positions->lines)
    with_context("ATOMIC_POSITIONS, " + excerpt(line), [&] {
      LineReader reader(line);
      const std::string label(reader.line("an atom").word());
      const Vector3 numbers{pw_coordinate(reader.word()), pw_coordinate(reader.word()), pw_coordinate(reader.word())};
      structure.atoms.push_back({label, basis * numbers, natural_mass(label)});
    });
  return structure;
}

}  // namespace viscoheat
