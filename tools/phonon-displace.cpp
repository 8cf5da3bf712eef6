// phonon-displace: from a structure to the displaced supercells whose forces phonon-import fits.
#include "cli/tool.hpp"
#include "displace/calculator_inputs.hpp"
#include "displace/displaced_set.hpp"
#include "import/frames/extended_xyz.hpp"
#include "import/frames/frame_files.hpp"
#include "import/phonopy/cell_matrices.hpp"
#include "text/text_file.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "phonon-displace",
    .arguments = "STRUCTURE",
    .purpose =
        "Writes randomly displaced supercells, as extended XYZ or as inputs of pw.x or VASP.\n"
        "phonon-import --forces fits force constants to their forces.\n"
        "STRUCTURE is a POSCAR, an extended XYZ file or an input of pw.x.",
    .example = "phonon-displace POSCAR --cutoff 0.45nm -o cells.xyz",
    .options = {{"cutoff", "LENGTH", "of the third order, as the fit will have it (default: none)"},
                {"cutoff4", "LENGTH", "of the fourth order, if the fit is to have one"},
                {"supercell", "MATRIX", "auto (default), or 3 or 9 numbers as in phonon-import"},
                {"count", "N", "the number of cells, or auto (default); 0 gives the undisplaced supercell"},
                {"amplitude", "LENGTH", "the root mean square of the atoms' displacements (default: by the bonds)"},
                {"seed", "N", "of the random numbers (default: 1)"},
                {"template", "PATH", "an input of pw.x, or a folder with VASP's INCAR, KPOINTS and POTCAR"},
                {"folder", "DIR", "write an input for each cell here, from the template or from STRUCTURE"}},
    .tabular = false};

DisplacementWishes wishes_from(const Options& options) {
  const auto chosen = [&](const char* name) { return options.has(name) && lower_case(options.text(name)) != "auto"; };
  return {chosen("supercell") ? std::optional(options.parsed("supercell", parse_supercell_matrix)) : std::nullopt,
          chosen("count") ? options.integer("count", 0, most_displaced_cells) : std::nullopt,
          options.positive("amplitude", Dimension::length),
          options.positive("cutoff", Dimension::length),
          options.positive("cutoff4", Dimension::length),
          options.integer("seed", 0, std::numeric_limits<long>::max()).value_or(1)};
}

/// The inputs of one cell, by its name.
std::function<FileSet(const Structure&, const std::string&)> inputs_from(const std::filesystem::path& model) {
  if (!std::filesystem::is_directory(model)) {
    if (!is_pw_input(lower_case(read_text_file(model))))
      fail("{} is no input of pw.x: --folder needs one as --template, or a folder with VASP's files", model.string());
    return std::bind_front(pw_files, parsed_file(model, [](std::string_view text) { return PwInput(text); }));
  }
  FileSet shared;
  for (const char* name : {"INCAR", "KPOINTS", "POTCAR"})
    if (std::filesystem::exists(model / name)) shared[name] = read_bytes(model / name);
  if (!shared.contains("INCAR")) fail("{} has no INCAR, so it is no template for VASP", model.string());
  return std::bind_front(vasp_files, shared);
}

void write_inputs(const std::vector<AtomFrame>& cells, const std::filesystem::path& model,
                  const std::filesystem::path& folder, Reporter& reporter) {
  const auto inputs = inputs_from(model);
  const auto name_of = [](std::size_t number) { return fmt::format("cell-{:04}", number); };
  for (std::size_t n = 0; n < cells.size(); ++n)
    for (const auto& [path, text] :
         with_context(model.string(), [&] { return inputs(cells[n].structure, name_of(n + 1)); })) {
      std::error_code ignored;  // writing the file then names the cause
      std::filesystem::create_directories((folder / path).parent_path(), ignored);
      write_file(folder / path, text);
    }
  if (const std::string next = folder / name_of(cells.size() + 1);
      std::filesystem::exists(next) || std::filesystem::exists(next + ".in"))
    reporter.warn(fmt::format("{} and any later cells are from an earlier run", next));
}

void run(Tool& tool) {
  const Options& options = tool.options();
  options.at_most_one_of({"folder", "output"});
  if (options.has("template") && !options.has("folder")) fail_usage("--template needs --folder");
  if (!options.has_input()) fail_usage("name a STRUCTURE");
  const std::string file = options.inputs().front();
  const DisplacementWishes wishes = wishes_from(options);
  const Structure structure = read_structure_file(file, {}, tool.reporter());
  const DisplacedSet set = with_context(file, [&] { return DisplacedSet(structure, wishes, tool.reporter()); });
  std::vector<AtomFrame> cells(set.count() == 0 ? 1 : 0, set.undisplaced());
  for (long n = 0; n < set.count(); ++n) cells.push_back(set.cell(n));
  if (options.has("folder"))
    return write_inputs(cells, options.has("template") ? options.text("template") : file, options.text("folder"),
                        tool.reporter());
  std::string text;
  for (const AtomFrame& cell : cells) text += as_extended_xyz(cell);
  write_file(options.has("output") ? options.text("output") : "-", text);
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
