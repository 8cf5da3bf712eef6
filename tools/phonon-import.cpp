// phonon-import: from another code's force constants to a crystal file.
#include "cli/tool.hpp"
#include "import/load.hpp"
#include "import/prepare.hpp"
#include "phonon/modes.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "phonon-import",
    .arguments = "[DIR]",
    .purpose =
        "Reads the force constants of a phono3py, ShengBTE, Quantum ESPRESSO or D3Q run, judges them,\n"
        "and writes a crystal file. DIR is the folder of the run (default: the current one).",
    .example = "phonon-import examples/diamond --isotopes C=12:0.999,13:0.001 -o crystal.nc",
    .options = {{"fc2", "FILE", "the harmonic force constants"},
                {"fc3", "FILE", "the third-order force constants"},
                {"cell", "FILE", "the structure: a phono3py YAML file, CONTROL or POSCAR"},
                {"born", "FILE", "Born charges in phonopy's BORN format"},
                {"supercell", "MATRIX", "for a POSCAR: as phono3py's --dim, such as 2,2,2"},
                {"supercell-fc2", "MATRIX", "for a POSCAR: as phono3py's --dim-fc2"},
                {"primitive", "MATRIX", "as phono3py's --pa: P, F, I, A, C, R or nine numbers"},
                {"fc-unit", "UNIT", "the unit of a supercell's harmonic constants, such as Ry/au^2"},
                {"asr", "RULE", "acoustic sum rule: simple (default), full or none"},
                {"isotopes", "MIX", "natural (default), none, or such as C=12:0.999,13:0.001"},
                {"mass-variance", "G[,G...]", "the mass variance of all atoms, or of each"},
                {"thickness", "LENGTH", "of a layer in a box of vacuum, to give results per layer"},
                {"symmetry-tolerance", "LENGTH", "how far atoms may be from symmetric places (default: 0.1pm)"},
                {"title", "TEXT", "the crystal's name in figures (default: its formula)"},
                {"frequencies", "QX,QY,QZ", "print the frequencies in THz at this fractional q, and stop"}}};

Sources sources_from(const Options& options, Reporter& reporter) {
  const auto given = [&](const char* name) { return options.has(name) ? options.text(name) : ""; };
  Sources sources{given("fc2"), given("fc3"), given("cell"), given("born"), {}, {}, {}, given("fc-unit")};
  if (options.has("supercell")) sources.supercell = options.parsed("supercell", parse_supercell_matrix);
  if (options.has("supercell-fc2"))
    sources.harmonic_supercell = options.parsed("supercell-fc2", parse_supercell_matrix);
  if (options.has("primitive")) sources.primitive = options.parsed("primitive", parse_primitive_matrix);
  if (options.has_input() || !options.has("fc2"))
    sources = find_sources(options.has_input() ? options.inputs().front() : ".", sources, reporter);
  if (options.has("frequencies"))
    sources.cubic.clear();
  else if (sources.cubic.empty())
    fail(
        "no third-order force constants (fc3.hdf5, FORCE_CONSTANTS_3RD or mat3R) beside {}: name them with --fc3. "
        "Only --frequencies works without",
        sources.harmonic.string());
  return sources;
}

ImportSettings settings_from(const Options& options) {
  using enum ImportSettings::SumRule;
  options.at_most_one_of({"isotopes", "mass-variance"});
  options.at_most_one_of({"frequencies", "output"});
  ImportSettings settings;
  const std::string rule = options.choice("asr", {"simple", "full", "none"});
  settings.sum_rule = rule == "simple" ? simple : rule == "full" ? full : none;
  if (options.has("isotopes")) settings.isotopes = options.parsed("isotopes", parse_isotopes);
  if (options.has("mass-variance")) settings.isotopes.mass_variances = options.numbers("mass-variance", 0, 1);
  if (options.has("frequencies") && !options.has("isotopes")) settings.isotopes.natural = false;
  settings.thickness = options.positive("thickness", Dimension::length).value_or(0);
  settings.symmetry_tolerance =
      options.positive("symmetry-tolerance", Dimension::length).value_or(settings.symmetry_tolerance);
  if (settings.symmetry_tolerance < exact_symmetry || settings.symmetry_tolerance > 0.1 * angstrom)
    fail_usage("--symmetry-tolerance must be from 1e-6 to 0.1 Å");
  return settings;
}

void run(Tool& tool) {
  const Options& options = tool.options();
  const ImportSettings settings = settings_from(options);
  const std::optional<Vector3> q = options.vector("frequencies");
  const Sources sources = sources_from(options, tool.reporter());
  const Imported imported = prepare_crystal(load_sources(sources, tool.reporter()), settings, tool.reporter());
  const Crystal& crystal = imported.crystal;
  if (q)
    return print(
        fmt::format("{:.6f}\n", fmt::join(frequencies_at(crystal, *q) / terahertz, options.has("csv") ? "," : " ")));

  tool.reporter().note(fmt::format("read {} and {}", sources.harmonic.string(), sources.cubic.string()));
  for (const std::string& line : import_report(imported)) tool.reporter().note(line);
  const auto write = [&](netcdf::Writer& file) {
    file.attribute("title", options.has("title") ? options.text("title") : formula_of(crystal.structure));
    file.attribute("space_group", imported.space_group);
    file.attribute("asr", options.choice("asr", {"simple", "full", "none"}));
    write_crystal(file, crystal);
  };
  tool.emit({"crystal", write, [&] { return atom_table(crystal.structure); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
