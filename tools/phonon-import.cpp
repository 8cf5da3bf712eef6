// phonon-import: from another code's force constants to a crystal file.
#include <algorithm>

#include "advice/noisy_constants.hpp"
#include "cli/tool.hpp"
#include "core/input_record.hpp"
#include "core/strings.hpp"
#include "import/alamode/run.hpp"
#include "import/example_crystals.hpp"
#include "import/frames/frame_run.hpp"
#include "import/judge/prepare.hpp"
#include "import/load.hpp"
#include "import/phonopy/advice.hpp"
#include "import/phonopy/cell_matrices.hpp"
#include "import/phonopy/force_files.hpp"
#include "import/phonopy/units.hpp"
#include "phonon/modes.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "phonon-import",
    .arguments = "[DIR]",
    .purpose =
        "Reads the force constants of a phono3py, ShengBTE, Quantum ESPRESSO, D3Q, ALAMODE or TDEP run,\n"
        "judges them, and writes a crystal file. DIR is the folder of the run (default: the current one).\n"
        "With --forces, or if a phono3py run has only displacements and forces, the constants are fitted to those.",
    .example = "phonon-import --example diamond --isotopes C=12:0.999,13:0.001 -o crystal.nc",
    .options =
        {{"example", "NAME", "in place of DIR, an example crystal, such as silicon, diamond or graphite"},
         {"fc2", "FILE", "the harmonic force constants, or phonopy's or phono3py's forces"},
         {"fc3", "FILE", "the third-order force constants, or phono3py's forces for them"},
         {"fc4", "FILE", "the fourth-order force constants of FourPhonon, ALAMODE or TDEP"},
         {"forces", "FILE...", "supercells with their forces: extended XYZ, pw.x's output, vasprun.xml or DFSET", true},
         {"cell", "FILE",
          "the structure: a phono3py YAML file, CONTROL, POSCAR or anphon's input; for --forces, the undisplaced cell"},
         {"born", "FILE", "Born charges in the format of phonopy or ALAMODE"},
         {"elements", "LIST", "the symbols for a POSCAR that has none, such as Ga,As"},
         {"supercell", "MATRIX", "for a POSCAR: as phono3py's --dim, such as 2,2,2"},
         {"supercell-fc2", "MATRIX", "for a POSCAR: as phono3py's --dim-fc2"},
         {"primitive", "MATRIX", "auto (default), or as phono3py's --pa: P, F, I, A, C, R or nine numbers"},
         {"length-unit", "UNIT", "the unit of a YAML file's or POSCAR's cell: angstrom or bohr"},
         {"fc-unit", "UNIT", "the unit of a supercell's harmonic constants, such as Ry/au^2"},
         {"fc3-unit", "UNIT", "the unit of fc3.hdf5 or FORCE_CONSTANTS_3RD, such as Ry/au^3"},
         {"fc4-unit", "UNIT", "the unit of FORCE_CONSTANTS_4TH, such as Ry/au^4"},
         {"force-unit", "UNIT", "the unit of phono3py's forces, such as Ry/au"},
         {"cutoff", "LENGTH", "in a fit to forces, keep only triplets whose atoms are all this near"},
         {"cutoff4", "LENGTH", "fit a fourth order too, of the quartets whose atoms are all this near"},
         {"asr", "RULE", "sum rules: simple (default), full, rotational, all or none"},
         {"isotopes", "MIX", "natural (default), none, source, or such as C=12:0.999,13:0.001"},
         {"mass-variance", "G[,G...]", "the mass variance of all atoms, or of each"},
         {"thickness", "LENGTH", "of a layer in a box of vacuum, to give results per layer"},
         {"symmetry", "WHOSE", "the space group to keep: auto (default), structure or constants"},
         {"symmetry-tolerance", "LENGTH", "how far atoms may be from symmetric places (default: the run's, or 0.1pm)"},
         {"title", "TEXT", "the crystal's name in figures (default: its formula)"},
         {"list-files", "", "print the names of the files that the import reads, and stop"},
         {"frequencies", "QX,QY,QZ", "print the frequencies in THz at this fractional q, and stop"}},
    .max_inputs = 100'000};

bool has_primitive_matrix(const Options& options) {
  return options.has("primitive") && options.text("primitive") != "auto";
}

std::string sum_rule_name(const Options& options) {
  return options.choice("asr", {"simple", "full", "rotational", "all", "none"});
}

Sources named_sources(const Options& options) {
  const auto given = [&](const char* name) { return options.has(name) ? options.text(name) : ""; };
  const auto parsed = [&](const char* name, const auto& parse) {
    return options.has(name) ? std::optional(options.parsed(name, parse)) : std::nullopt;
  };
  Sources sources{.harmonic = given("fc2"), .cubic = given("fc3"), .cell = given("cell"), .born = given("born")};
  sources.quartic = given("fc4");
  sources.supercell = parsed("supercell", parse_supercell_matrix);
  sources.harmonic_supercell = parsed("supercell-fc2", parse_supercell_matrix);
  if (has_primitive_matrix(options)) sources.primitive = parsed("primitive", parse_primitive_matrix);
  sources.length_unit = parsed("length-unit", parse_cell_unit);
  sources.harmonic_unit = parsed("fc-unit", [](std::string_view unit) { return parse_constant_unit(unit, 2); });
  sources.cubic_unit = parsed("fc3-unit", [](std::string_view unit) { return parse_constant_unit(unit, 3); });
  sources.quartic_unit = parsed("fc4-unit", [](std::string_view unit) { return parse_constant_unit(unit, 4); });
  sources.force_unit = parsed("force-unit", [](std::string_view unit) { return parse_constant_unit(unit, 1); });
  sources.cutoff = options.positive("cutoff", Dimension::length);
  sources.quartic_cutoff = options.positive("cutoff4", Dimension::length);
  sources.symmetry_tolerance = options.positive("symmetry-tolerance", Dimension::length);
  if (const auto tolerance = sources.symmetry_tolerance;
      tolerance && (*tolerance < exact_symmetry || *tolerance > 0.1 * angstrom))
    fail_usage("--symmetry-tolerance must be from 1e-6 to 0.1 Å");
  const std::string elements = replace_all(given("elements"), " ", ",");
  for (const std::string_view label : split(elements, ','))
    if (!label.empty()) sources.elements.push_back(Options::parsed("elements", std::string(label), element_of));
  sources.wants_fit = !options.has("list-files");
  sources.wants_cubic = !options.has("frequencies");
  if (!sources.wants_cubic) sources.cubic.clear();
  return sources;
}

/// A pattern of the shell gives --forces its first file, and leaves the others as arguments.
Sources with_forces(Sources sources, const Options& options) {
  for (const std::string& file : options.all("forces")) sources.forces.emplace_back(file);
  for (const std::string& file : options.has_input() ? options.inputs() : std::vector<std::string>()) {
    if (std::filesystem::is_directory(file))
      fail_usage("--forces takes files, and {} is a folder. Harmonic constants go with --fc2", excerpt(file));
    sources.forces.emplace_back(file);
  }
  for (const char* name : {"example", "fc3", "force-unit"}) options.at_most_one_of({"forces", name});
  if (!options.has("fc2")) options.at_most_one_of({"forces", "length-unit"});
  return sources;
}

/// The folder that the command line names, if it names one.
std::optional<std::string> named_folder(const Options& options) {
  if (options.inputs().size() > 1) fail_usage("unexpected argument {}", excerpt(options.inputs()[1]));
  if (!options.has("example")) return options.has_input() ? std::optional(options.inputs().front()) : std::nullopt;
  if (options.has_input()) fail_usage("--example stands in place of a folder, so leave out one of them");
  std::vector<std::string> names;
  for (const auto& [name, folder] : example_crystals()) {
    if (name == lower_case(options.text("example"))) return folder.string();
    names.push_back(name);
  }
  fail_usage("--example: there is no crystal {}, but {}", excerpt(options.text("example")), listed(names));
}

Sources sources_from(const Options& options, Reporter& reporter) {
  Sources sources = named_sources(options);
  if (options.has("forces")) return with_forces(sources, options);
  const std::optional<std::string> folder = named_folder(options);
  try {
    if (folder || !options.has("fc2")) sources = find_sources(folder.value_or("."), sources, reporter);
  } catch (const Error&) {
    if (options.has("fc3") || !find_frames(folder.value_or("."), sources)) throw;
    return sources;
  }
  if (sources.wants_cubic && sources.cubic.empty() && !sources.folder.empty() && find_frames(sources.folder, sources))
    return sources;
  if (!sources.wants_cubic || !sources.cubic.empty()) return sources;
  if (!is_alamode_file(sources.harmonic) && !is_forces_file(sources.harmonic)) {
    const std::string advice =
        named_like(sources.harmonic, "fc2") ? phono3py_advice(Folder(folder_of(sources.harmonic))) : "";
    fail(
        "no third-order force constants (such as fc3.hdf5, FORCE_CONSTANTS_3RD or mat3R) near {}: name them with "
        "--fc3. Only --frequencies works without{}",
        sources.harmonic.string(), advice.empty() ? "" : ". " + advice);
  }
  sources.cubic = sources.harmonic;
  return sources;
}

std::string files_read(const Sources& sources) {
  std::vector<std::string> names;
  for (const auto& file : {sources.harmonic, sources.cubic, sources.quartic, sources.cell, sources.born})
    if (!file.empty() && std::count(names.begin(), names.end(), file) == 0) names.push_back(file);
  if (!sources.forces.empty()) names.push_back(forces_name(sources));
  return fmt::format("read {}", listed(names, " and "));
}

ImportSettings settings_from(const Options& options) {
  using enum ImportSettings::SumRule;
  options.at_most_one_of({"isotopes", "mass-variance"});
  options.at_most_one_of({"fc4", "cutoff4"});
  options.at_most_one_of({"frequencies", "list-files", "output"});
  ImportSettings settings;
  const std::string rule = sum_rule_name(options),
                    symmetry = options.choice("symmetry", {"auto", "structure", "constants"});
  settings.sum_rule = rule == "none" ? none : rule == "full" || rule == "all" ? full : simple;
  settings.rotational_rules = rule == "rotational" || rule == "all";
  if (options.has("asr")) settings.turning_rule = rule == "all";
  settings.symmetry = symmetry == "auto"        ? SymmetryChoice::automatic
                      : symmetry == "structure" ? SymmetryChoice::structure
                                                : SymmetryChoice::constants;
  settings.needs_quartic = options.has("fc4") || options.has("cutoff4");
  settings.for_transport = !options.has("frequencies");
  settings.reduce = options.has("primitive") ? !has_primitive_matrix(options) : settings.for_transport;
  settings.source_isotopes = options.has("isotopes") && lower_case(options.text("isotopes")) == "source";
  if (options.has("isotopes") && !settings.source_isotopes)
    settings.isotopes = options.parsed("isotopes", parse_isotopes);
  if (options.has("mass-variance")) settings.isotopes.mass_variances = options.numbers("mass-variance", 0, 1);
  if (options.has("frequencies") && !options.has("isotopes")) settings.isotopes.natural = false;
  settings.thickness = options.positive("thickness", Dimension::length).value_or(0);
  return settings;
}

void list_files(const Options& options) {
  Reporter silent;
  start_recording_inputs();
  Sources sources = sources_from(options, silent);
  load_sources(sources, silent);
  for (const auto& [path, checksum] : input_checksums()) print(path + "\n");
}

void run(Tool& tool) {
  const Options& options = tool.options();
  const ImportSettings settings = settings_from(options);
  if (options.has("list-files")) return list_files(options);
  const std::optional<Vector3> q = options.vector("frequencies");
  Sources sources = sources_from(options, tool.reporter());
  const Imported imported = prepare_crystal(load_sources(sources, tool.reporter()), settings, tool.reporter());
  const Crystal& crystal = imported.crystal;
  if (q)
    return print(
        fmt::format("{}\n", listed(frequencies_at(crystal, *q) / terahertz, options.has("csv") ? "," : " ", "{:.6f}")));

  tool.reporter().note(files_read(sources));
  for (const std::string& line : import_report(imported)) tool.reporter().note(line);
  report_noisy_constants(crystal, imported.cubic_errors, tool.reporter());
  const auto write = [&](netcdf::Writer& file) {
    file.attribute("title", options.has("title") ? options.text("title") : formula_of(crystal.structure));
    file.attribute("space_group", imported.space_group);
    file.attribute("asr", sum_rule_name(options));
    write_crystal(file, crystal);
  };
  tool.emit({"crystal", write, [&] { return atom_table(crystal.structure); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
