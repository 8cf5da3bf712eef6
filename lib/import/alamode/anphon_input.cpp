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

std::vector<std::string> tag_words(const std::string& value) {
  const std::string spaced = replace_all(value, "\t", " ");
  std::vector<std::string> words;
  for (const std::string_view word : split(spaced, ' '))
    if (!word.empty()) words.emplace_back(word);
  return words;
}

Matrix3 anphon_lattice(const std::string& field) {
  return with_context("&cell", [&] {
    LineReader reader(field);
    const double scale = bohr * reader.line("the scale factor").number();
    Matrix3 lattice = scale * reader.matrix("a lattice vector").transpose();
    check_lattice(lattice);
    return lattice;
  });
}

using Tags = std::map<std::string, std::string>;

/// The tags of &general, &analysis and &kappa in ALAMODE 1.5 and 2 that are obeyed, or that only choose what anphon
/// prints and how finely it computes.
constexpr std::string_view known_tags =
    " prefix mode nsym tolerance printsym fcsxml fc2xml fcsfile fc2file fc3file fc4file tmin tmax dt nbands "
    "nonanalytic borninfo na_sigma ismear epsilon emin emax delta_e restart restart_4ph trevsym nkd kd mass trisym "
    "prec_ewald classical bconnect bornsym verbosity printevec printxsf printvel quartic ks_input realpart isotope "
    "isofact fstate_w fstate_k printmsd dos pdos tdos gruneisen newfcs delta_a anime anime_cellsize anime_format "
    "anime_frames sps printv3 printpr fc2_ewald kappa_spec self_w ucorr shift_ucorr kappa_coherent dielec "
    "self_energy printv4 zmode projection_axes longitudinal_dos kmesh_coarse epsilon_4ph ismear_4ph interpolator "
    "len_boundary write_interpol adaptive_factor iterative max_cycle min_cycle iter_threshold ibte_mixing ";

std::vector<Unheeded> unheeded_tags(Tags tags) {
  std::vector<Unheeded> unheeded;
  for (const auto& [tag, value] : tags)
    if (known_tags.find(" " + tag + " ") == std::string_view::npos)
      unheeded.push_back({excerpt(tag), unknown_setting, true});
  const auto is_set = [&](const char* tag) { return !tags[tag].empty() && fortran_number(tags[tag]) != 0.0; };
  const std::string mode = lower_case(tags["mode"]);
  if (mode == "scph" || mode == "qha")
    unheeded.push_back({"MODE = " + tags["mode"], "the constants are taken as they are, not renormalised", true});
  if (is_set("classical")) unheeded.push_back({"CLASSICAL", no_classical_limit});
  if (is_set("len_boundary")) unheeded.push_back({"LEN_BOUNDARY", no_boundaries});
  if (is_set("quartic")) unheeded.push_back({"QUARTIC", no_four_phonons});
  return unheeded;
}

}  // namespace

AnphonInput parse_anphon_input(std::string_view text) {
  auto fields = anphon_fields(text);
  Tags tags = anphon_tags(fields["&general"] + fields["&analysis"] + fields["&kappa"]);
  const auto either = [&](const char* old, const char* recent) {
    return tags[recent].empty() ? tags[old] : tags[recent];
  };
  const std::string mode = lower_case(tags["mode"]);
  AnphonInput input{.constants = either("fcsxml", "fcsfile"),
                    .harmonic_constants = either("fc2xml", "fc2file"),
                    .cubic_constants = tags["fc3file"],
                    .quartic_constants = tags["fc4file"],
                    .born = tags["borninfo"],
                    .nonanalytic = tag_choice(tags["nonanalytic"], "NONANALYTIC", 3),
                    .transport = mode == "rta" || mode == "kappa",
                    .isotopes = tag_choice(tags["isotope"], "ISOTOPE", 2) > 0,
                    .masses = tag_numbers(tags["mass"], "MASS", dalton),
                    .mass_variances = tag_numbers(tags["isofact"], "ISOFACT", 1),
                    .complete = fields.contains("&kpoint"),
                    .unheeded = unheeded_tags(tags)};
  if (input.constants.empty() && input.harmonic_constants.empty())
    fail("it has no FCSXML or FCSFILE in &general, so it is no input of anphon");
  input.elements = tag_words(tags["kd"]);
  if (input.nonanalytic > 0 && input.born.empty()) fail("NONANALYTIC = {} needs BORNINFO", input.nonanalytic);
  if (fields.contains("&cell")) input.lattice = anphon_lattice(fields["&cell"]);
  return input;
}

Structure parse_alm_input(std::string_view text) {
  std::map<std::string, std::string> fields = anphon_fields(text);
  const std::vector<std::string> elements = tag_words(anphon_tags(fields["&general"])["kd"]);
  Structure supercell{anphon_lattice(fields["&cell"]), {}};
  with_context("&position", [&] {
    for (LineReader reader(fields["&position"]); supercell.atoms.empty() || !reader.at_end();) {
      const std::string& species =
          elements[reader.line("an atom of an element of KD").integer(1, std::ssize(elements)) - 1];
      supercell.atoms.push_back({species, supercell.lattice * reader.vector(), natural_mass(species)});
    }
  });
  return supercell;
}

}  // namespace viscoheat
